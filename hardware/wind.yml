metadata:
  title: anchorlog rig, anemometer

connectors:
  NMEA:
    type: anemometer with NMEA 0183
    pinlabels: [TX plus, TX minus, GND]
    show_pincount: false
    notes: Feed it from the switched 12 V, through a fuse of its own
  RECEIVER:
    type: 3.3 V RS-422 receiver
    pinlabels: [A, B, GND, VCC, RO]
    show_pincount: false
    notes: If nothing is read, swap A and B
  CUPS:
    type: cups with a contact
    pinlabels: [contact, common]
    show_pincount: false
  FILTER:
    type: against bounce
    pinlabels: [IN, GND, VCC, OUT]
    show_pincount: false
    notes: |
      IN: 10 k to VCC, 1 k to OUT
      OUT: 100 nF to GND
  PICO:
    type: Raspberry Pi Pico 2
    pins: [2, 3, 36, 11, 13]
    pinlabels: [GP1, GND, 3V3, GP8, GND]
    show_pincount: false

cables:
  W30: {colors: [WH, BU, BK], show_wirecount: false, notes: "twisted pair, on an M12 plug"}
  W31: {colors: [GN, BK, RD], show_wirecount: false}
  W32: {colors: [YE, BK], show_wirecount: false, notes: "on an M12 plug"}
  W33: {colors: [RD, YE, BK], show_wirecount: false}

connections:
  - - NMEA: [TX plus, TX minus, GND]
    - W30: [1, 2, 3]
    - RECEIVER: [A, B, GND]
  - - RECEIVER: [RO, GND, VCC]
    - W31: [1, 2, 3]
    - PICO: [2, 3, 36]
  - - CUPS: [contact, common]
    - W32: [1, 2]
    - FILTER: [IN, GND]
  - - FILTER: [VCC, OUT, GND]
    - W33: [1, 2, 3]
    - PICO: [36, 11, 13]

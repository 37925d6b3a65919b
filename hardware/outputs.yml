metadata:
  title: anchorlog rig, outputs

connectors:
  PICO:
    type: Raspberry Pi Pico 2
    pins: [17, 19, 20, 26, 27, 28]
    pinlabels: [GP13, GP14, GP15, GP20, GP21, GND]
    show_pincount: false
  SWITCHES:
    type: five low-side MOSFETs
    pinlabels: [green gate, amber gate, red gate, buzzer gate, relay gate, GND,
                green drain, amber drain, red drain, buzzer drain, relay drain, 12V]
    show_pincount: false
    notes: |
      Each gate: 100 R in series, 4.7 k to GND
      Each drain: a diode to 12V, cathode at 12V
  BEACON:
    type: 12 V LED, common plus
    pinlabels: [green, amber, red, plus]
    show_pincount: false
  BUZZER:
    type: 12 V, self-oscillating
    pinlabels: [minus, plus]
    show_pincount: false
  RELAY:
    type: 12 V coil
    pinlabels: [coil minus, coil plus, COM, "NO"]
    show_pincount: false
  OPTO:
    type: optocoupler, such as PC817
    pinlabels: [GND, 12V, 2.2 k to 12V, anode]
    show_pincount: false
    notes: |
      Cathode to GND
      Collector to the OK button's wire,
      emitter to the buttons' common
  ALARM SOCKET:
    type: M12, D-coded
    pinlabels: [loop, loop return, ACK, ACK return]
    show_pincount: false
    notes: |
      At the operator's end, a normally
      open button between 3 and 4

cables:
  W13: {colors: [GN, YE, RD, GY, BU, BK], show_wirecount: false}
  W14: {colors: [GN, YE, RD, BN], show_wirecount: false}
  W15: {colors: [GY, BN], show_wirecount: false}
  W16: {colors: [BU, BN], show_wirecount: false}
  W19: {colors: [WH, GY], show_wirecount: false}
  W20: {colors: [BK, BN], show_wirecount: false}
  W21: {colors: [OG, VT], show_wirecount: false}

connections:
  - - PICO: [17, 19, 20, 26, 27, 28]
    - W13: [1, 2, 3, 4, 5, 6]
    - SWITCHES: [green gate, amber gate, red gate, buzzer gate, relay gate, GND]
  - - SWITCHES: [green drain, amber drain, red drain, 12V]
    - W14: [1, 2, 3, 4]
    - BEACON: [green, amber, red, plus]
  - - SWITCHES: [buzzer drain, 12V]
    - W15: [1, 2]
    - BUZZER: [minus, plus]
  - - SWITCHES: [relay drain, 12V]
    - W16: [1, 2]
    - RELAY: [coil minus, coil plus]
  - - RELAY: [3, 4]
    - W19: [1, 2]
    - ALARM SOCKET: [1, 2]
  - - SWITCHES: [GND, 12V]
    - W20: [1, 2]
    - OPTO: [GND, 12V]
  - - OPTO: [2.2 k to 12V, anode]
    - W21: [1, 2]
    - ALARM SOCKET: [3, 4]

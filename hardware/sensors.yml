metadata:
  title: anchorlog rig, sensors

connectors:
  PICO:
    type: Raspberry Pi Pico 2
    pins: [4, 5, 39, 36, 3, 6, 7, 8, 9, 10, 13]
    pinlabels: [GP2, GP3, VSYS, 3V3, GND, GP4, GP5, GND, GP6, GP7, GND]
    show_pincount: false
  HX711:
    type: 10 samples/s, separate supplies
    pinlabels: [CLK, DAT, VCC, VDD, GND, E+, E-, A+, A-, SHIELD]
    show_pincount: false
    notes: |
      10 k from DAT to VDD
      1 M from A+ to E-
      1 M from A- to E+
  CELL:
    type: 50 kN tension cell
    pinlabels: [EXC+, EXC-, SIG+, SIG-]
    show_pincount: false
    notes: Colours differ by maker
  ADXL345:
    type: address 0x53
    pinlabels: [VCC, SDA, SCL, GND]
    show_pincount: false
    notes: CS to VCC, SDO to GND
  ADS1115:
    type: address 0x48
    pinlabels: [VDD, SDA, SCL, GND, A0, A1]
    show_pincount: false
    notes: |
      ADDR to GND; A1 to VDD
      1 M and 10 nF from A0 to GND
  GAUGE:
    type: 150 mm draw-wire, 10 k
    pinlabels: [wire-in end, wiper, wire-out end]
    show_pincount: false
    notes: 560 R in series with each end

cables:
  W1: {colors: [YE, WH, OG, RD, BK], show_wirecount: false}
  W2: {colors: [RD, BU, YE, BK], show_wirecount: false}
  W3: {colors: [RD, BU, YE, BK], show_wirecount: false}
  W4: {colors: [RD, BK, GN, WH], shield: true, length: 10, show_wirecount: false, notes: through an M12 plug}
  W5: {colors: [BK, WH, RD], shield: true, length: 10, show_wirecount: false, notes: through an M12 plug}

connections:
  - - PICO: [4, 5, 39, 36, 3]
    - W1: [1, 2, 3, 4, 5]
    - HX711: [CLK, DAT, VCC, VDD, GND]
  - - PICO: [36, 6, 7, 8]
    - W2: [1, 2, 3, 4]
    - ADXL345: [VCC, SDA, SCL, GND]
  - - PICO: [36, 9, 10, 13]
    - W3: [1, 2, 3, 4]
    - ADS1115: [VDD, SDA, SCL, GND]
  - - HX711: [E+, E-, A+, A-]
    - W4: [1, 2, 3, 4]
    - CELL: [EXC+, EXC-, SIG+, SIG-]
  - - HX711: SHIELD
    - W4: s
  - - ADS1115: [GND, A0, A1]
    - W5: [1, 2, 3]
    - GAUGE: [wire-in end, wiper, wire-out end]
  - - ADS1115: GND
    - W5: s

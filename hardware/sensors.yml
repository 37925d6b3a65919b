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
    pinlabels: [CLK, DAT, VCC, VDD, GND, E+, A+, E-, A-, SHIELD]
    show_pincount: false
    notes: |
      10 k from DAT to VDD
      1 M from A+ to E-
      1 M from A- to E+
  CELL:
    type: 50 kN tension cell
    pinlabels: [EXC+, SIG+, EXC-, SIG-]
    show_pincount: false
    notes: Colours differ by maker
  ADXL345:
    type: address 0x53
    pinlabels: [VCC, SDA, SCL, GND]
    show_pincount: false
    notes: CS to VCC, SDO to GND
  ADS1115:
    type: address 0x48
    pinlabels: [VDD, SDA, SCL, GND, 560 R to VDD, A0, 560 R to GND]
    show_pincount: false
    notes: |
      ADDR to GND; A1 to VDD
      1 M and 10 nF from A0 to GND
      Both 560 R are in the box
  GAUGE:
    type: 150 mm draw-wire, 10 k
    pinlabels: [wire-out end, wiper, wire-in end]
    show_pincount: false
  CELL SOCKET:
    type: M12, A-coded
    pinlabels: [E+, A+, E-, A-, shield]
    show_pincount: false
  GAUGE SOCKET:
    type: M12, B-coded
    pinlabels: [high, wiper, low, unused, shield]
    show_pincount: false

cables:
  W1: {colors: [YE, WH, OG, RD, BK], show_wirecount: false}
  W2: {colors: [RD, BU, YE, BK], show_wirecount: false}
  W3: {colors: [RD, BU, YE, BK], show_wirecount: false}
  W4: {colors: [RD, GN, BK, WH], shield: true, length: 10, show_wirecount: false}
  W5: {colors: [RD, WH, BK], shield: true, length: 10, show_wirecount: false}
  W17: {colors: [RD, GN, BK, WH, GY], show_wirecount: false}
  W18: {colors: [RD, WH, BK, GY], show_wirecount: false}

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
  - - HX711: [E+, A+, E-, A-, SHIELD]
    - W17: [1, 2, 3, 4, 5]
    - CELL SOCKET: [1, 2, 3, 4, 5]
  - - CELL SOCKET: [1, 2, 3, 4]
    - W4: [1, 2, 3, 4]
    - CELL: [EXC+, SIG+, EXC-, SIG-]
  - - CELL SOCKET: 5
    - W4: s
  - - ADS1115: [560 R to VDD, A0, 560 R to GND, GND]
    - W18: [1, 2, 3, 4]
    - GAUGE SOCKET: [1, 2, 3, 5]
  - - GAUGE SOCKET: [1, 2, 3]
    - W5: [1, 2, 3]
    - GAUGE: [wire-out end, wiper, wire-in end]
  - - GAUGE SOCKET: 5
    - W5: s

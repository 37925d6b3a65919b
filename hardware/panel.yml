metadata:
  title: anchorlog rig, panel and card

connectors:
  PICO:
    type: Raspberry Pi Pico 2
    pins: [9, 10, 13, 36, 21, 22, 24, 25, 23, 14, 15, 16, 18]
    pinlabels: [GP6, GP7, GND, 3V3, GP16, GP17, GP18, GP19, GND, GP10, GP11, GP12, GND]
    show_pincount: false
  SSD1306:
    type: 128 x 64, address 0x3C
    pinlabels: [SDA, SCL, GND, VCC]
    show_pincount: false
  DS3231:
    type: address 0x68
    pinlabels: [SDA, SCL, GND, VCC]
    show_pincount: false
  CARD:
    type: microSD socket, 3.3 V
    pinlabels: [VCC, DO, CS, CLK, DI, GND]
    show_pincount: false
    notes: |
      10 k from DO and from CS to VCC
      47 uF and 100 nF across the supply
  BUTTONS:
    type: normally open
    pinlabels: [UP, DOWN, OK, common]
    show_pincount: false

cables:
  W6: {colors: [BU, YE, BK, RD], show_wirecount: false}
  W7: {colors: [BU, YE, BK, RD], show_wirecount: false}
  W8: {colors: [RD, WH, VT, YE, GN, BK], show_wirecount: false, notes: under 10 cm}
  W9: {colors: [GY, BN, GN, BK], show_wirecount: false}

connections:
  - - PICO: [9, 10, 13, 36]
    - W6: [1, 2, 3, 4]
    - SSD1306: [SDA, SCL, GND, VCC]
  - - PICO: [9, 10, 13, 36]
    - W7: [1, 2, 3, 4]
    - DS3231: [SDA, SCL, GND, VCC]
  - - PICO: [36, 21, 22, 24, 25, 23]
    - W8: [1, 2, 3, 4, 5, 6]
    - CARD: [VCC, DO, CS, CLK, DI, GND]
  - - PICO: [14, 15, 16, 18]
    - W9: [1, 2, 3, 4]
    - BUTTONS: [UP, DOWN, OK, common]

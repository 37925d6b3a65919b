metadata:
  title: anchorlog rig, power

connectors:
  BATTERY:
    type: 12 V
    pinlabels: [plus, minus]
    show_pincount: false
    notes: 2 A fuse at plus, before all else
  CHARGE SOCKET:
    type: M12, T-coded
    pinlabels: [plus, unused, minus]
    show_pincount: false
  SUPPLY:
    type: 12 V to 5 V converter
    pinlabels: [5V, GND, SENSE, 12V]
    show_pincount: false
    notes: |
      5V leaves through a Schottky diode
      SENSE: 47 k to 12V; 10 k and 100 nF to GND
  PICO:
    type: Raspberry Pi Pico 2
    pins: [39, 38, 31]
    pinlabels: [VSYS, GND, GP26]
    show_pincount: false
  SWITCHES:
    type: see the outputs
    pinlabels: [GND, 12V]
    show_pincount: false

cables:
  W10: {colors: [RD, BK], show_wirecount: false, notes: "In plus: the main switch, then a\n3 A Schottky diode, cathode to SUPPLY"}
  W22: {colors: [RD, BK], show_wirecount: false}
  W11: {colors: [OG, BK, VT], show_wirecount: false}
  W12: {colors: [BK, RD], show_wirecount: false}

connections:
  - - CHARGE SOCKET: [1, 3]
    - W22: [1, 2]
    - BATTERY: [plus, minus]
  - - BATTERY: [plus, minus]
    - W10: [1, 2]
    - SUPPLY: [12V, GND]
  - - SUPPLY: [5V, GND, SENSE]
    - W11: [1, 2, 3]
    - PICO: [39, 38, 31]
  - - SUPPLY: [GND, 12V]
    - W12: [1, 2]
    - SWITCHES: [GND, 12V]

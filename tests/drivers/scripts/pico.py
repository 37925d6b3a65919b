"""anchorrig's own main and board on the stand-in `machine`."""

import io
import json
import sys

from anchorsim import machine as stand_in
from anchorsim.board import SimBoard
from anchorsim.chips.card_image import FileImage, format_fat32
from anchorsim.clock import Reset


class Recorder:
    """In the place of the module `micropython`."""

    interrupt_char = 3

    def kbd_intr(self, char):
        self.interrupt_char = char


sim = SimBoard(format_fat32(FileImage("card.img", 40)), "unused")
machine = stand_in.install(sim)
recorder = sys.modules["micropython"] = Recorder()
causes = []


def use_app(run):
    class Rig:
        def __init__(self, hardware):
            causes.append(hardware.system.reset_cause)
            self.run = lambda: run(hardware)

    class App:
        pass

    App.Rig = Rig
    sys.modules["anchorrig.app"] = App


def boot():
    """Start the board once; give how that ended."""
    from anchorrig.main import main

    machine.watchdog_timeout_ms = None
    try:
        main()
    except Reset:
        sim.restart()
        return "reset"
    return {
        "beacon": sim.beacon,
        "relay": sim.relay_on,
        "watchdog_ms": machine.watchdog_timeout_ms,
        "ctrl_c": recorder.interrupt_char == 3,
        "screen_lit": any(sim.screen),
    }


def wiring():
    seen = {}

    def run(hardware):
        sim.load_kn, sim.gauge_mm, sim.battery_v = 10.0, 75.0, 12.5
        sim.motion_bus.jam()
        sim.panel_bus.jam()
        for name in ("up", "down", "ok"):
            sim.press(name)
        hardware.pull_sampler.start()
        hardware.accelerometer.start()
        hardware.display.show(bytes(range(256)) * 4)
        for _ in range(100):
            hardware.system.feed_watchdog()
            hardware.drain()
            hardware.display.step()
            hardware.time.sleep_ms(15)
        seen["pull"] = hardware.pull_sampler.take()[1:]
        seen["z"] = hardware.accelerometer.take() and hardware.accelerometer.z
        seen["presses"] = [hardware.buttons.take() for _ in range(3)]
        seen["screen"] = sim.screen == bytes(range(256)) * 4
        seen["date"] = hardware.clock.read()[:3]
        seen["card"] = hardware.card.mount() or hardware.card.listdir("/")
        hardware.nmea.start()
        hardware.cups.constant_ms = 0.5
        hardware.cups.start()
        sim.anemometer.speed_ms = lambda t_s: 10.0
        sim.anemometer.send_nmea(1)
        sim.anemometer.spin_cups(0.5)
        for _ in range(2):
            hardware.time.sleep_ms(600)
            hardware.system.feed_watchdog()
            seen["wind"] = [round(speed_ms) for speed_ms in hardware.nmea.take() + hardware.cups.take()]
        seen["volts"] = hardware.battery.volts()
        seen["lamps"] = [hardware.beacon.set(colour) or sim.beacon for colour in ("green", "amber", "red")]
        seen["outputs"] = [pin.value(1) or [sim.buzzer_on, sim.relay_on] for pin in (hardware.buzzer, hardware.relay)]
        seen["guards"] = [machine.watchdog_timeout_ms, recorder.interrupt_char, sim.panel_bus.timeout_us]
        sim.cut_power()

    use_app(run)
    boot()
    return seen


def hang():
    def run(hardware):
        hardware.relay.value(1)
        hardware.time.sleep_ms(60_000)

    use_app(run)
    ends = [boot(), sim.clock.now_ms, boot()]
    return [ends, causes]


def crash():
    relay_while_saving = []

    class Bug(Exception):
        pass

    def run(hardware):
        from anchorrig import board

        board.leave_note = lambda note: relay_while_saving.append(sim.relay_on) or leave_note(note)
        for _ in range(int(sys.argv[2])):
            hardware.time.sleep_ms(1000)
            hardware.system.feed_watchdog()
        hardware.relay.value(1)
        raise Bug("in the loop")

    from anchorrig.board import leave_note

    use_app(run)
    ends = [boot() for _ in range(4)]
    with open("settings/crash.txt") as file:
        return [ends, causes, relay_while_saving, file.read()]


def maintenance():
    use_app(lambda hardware: hardware.system.enter_maintenance())
    ends = [boot(), boot()]
    sim.clock.sleep_ms(60_000)  # no watchdog bites
    try:
        machine.reset()
    except Reset:
        sim.restart()
    boot()
    return [ends, causes]


def buttons_at_power_on():
    use_app(lambda hardware: None)
    sim.pins["button_up"].value(0)
    sim.pins["button_down"].value(0)
    return [boot(), causes]


def usb():
    import select

    from anchorrig.drivers.usb import Usb

    class Port(io.IOBase):
        """Like the board's, it waits (here: fails) unless a byte can move."""

        waiting, sent, room = bytearray(b"\x03\r\nabc"), bytearray(), 4

        def ioctl(self, request, flags):
            return (
                flags & ((1 if self.waiting else 0) | (4 if len(self.sent) < self.room else 0)) if request == 3 else -1
            )

        def readinto(self, buffer):
            buffer[0], self.waiting = self.waiting[0], self.waiting[1:]
            return 1

        def write(self, data):
            assert len(self.sent) + len(data) <= self.room
            self.sent.extend(data)
            return len(data)

    port, buffer = Port(), bytearray(4)
    link = Usb(port, port, select.poll)
    read = [bytes(buffer[: link.readinto(buffer)]).decode() for _ in range(3)]
    return [read, link.offer(b"123456"), link.offer(b"56"), port.sent.decode()]


def whole_rig():
    seen = {}

    def look():
        seen.update(screen_lit=any(sim.screen), card_writes=sim.card.writes, cell_reads=sim.cell.conversions_read)
        sim.cut_power()

    sim.clock.after(8000, look)
    boot()
    return seen


print(json.dumps(globals()[sys.argv[1]]()))

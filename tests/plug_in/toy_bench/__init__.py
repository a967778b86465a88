"""Another maker's instruments, as a package of its own would add them. Nothing else knows them.

The digitizer is unlike a 3458A in all that a sheet can say: its ranges, its one function, which
samples an instant, its readings in floating point, its word for an overload, its lack of ACAL and
of a thermometer, and its gain, which nobody has published.
"""

from instruments import Model, SettingsError
from instruments.sheets import (
    ClockSheet,
    DigitizerSheet,
    Figure,
    MeterFunction,
    MeterRange,
    Option,
    ReadingFormat,
    SourceSheet,
)


def _range(volts):
    figures = {
        "gain_error": Figure.within(0, 300e-6, published=False),
        "offset": Figure.within(0, 1e-4 * volts),
        "pole": Figure(400e3, 20e3),
        "input_resistance": Figure(2e6, 1e3),
        "input_capacitance": Figure(30e-12, 5e-12),
    }
    return MeterRange(full_scale=volts, figures=figures)


DIGITIZER = Model(
    DigitizerSheet(
        model="Toy-D",
        maker="Toyworks",
        options=(Option("filter", str, "off", "Filter", choices={"off": "Off", "on": "On"}),),
        figures={
            "timebase": Figure.within(0, 20e-6),
            "delay": Figure(2e-6, 20e-9),
            "aperture_error": Figure(0, 0),
        },
        functions={"SNAP": MeterFunction("snapshot", {v: _range(v) for v in (0.4, 4.0, 400.0)})},
        formats={"F32": ReadingFormat(bytes=4, bits=20, overload_low=-9e37, overload_high=9e37)},
        memory=8000,
        highest_rate=20e3,
        highest_triggered_rate=5e3,
        usual_rate=4000,
        usual_samples=1000,
    ),
    driver="toy_bench.drivers:Digitizer",
    simulated="toy_bench.simulated:Digitizer",
)

CLOCK = Model(
    ClockSheet(
        model="Toy-C",
        maker="Toyworks",
        figures={"timebase": Figure.within(0, 10e-6)},
        lowest_rate=100,
        highest_rate=50e3,
        decimals=0,
    ),
    driver="toy_bench.drivers:Clock",
    simulated="toy_bench.simulated:Clock",
)


class _SineSource(SourceSheet):
    def choose_ranges(self, settings, options):
        tops = {"L1.voltage": options["highest_voltage"], "L1.current": 3.0}
        for name, channel in settings.channels.items():
            if channel.harmonics or channel.interharmonics or channel.dc:
                raise SettingsError(f"{name}: it makes sines only", f"{name}.harmonics")
            if channel.fundamental > tops.get(name, 0):
                raise SettingsError(f"{name}: that is beyond it", f"{name}.fundamental")
        return {name: tops[name] for name in settings.channels}


SOURCE = Model(
    _SineSource(
        model="Toy-S",
        maker="Toyworks",
        options=(Option("highest_voltage", float, 250.0, "Highest", limits=(1, 300), unit="V"),),
        settling_time=1.0,
    ),
    driver="toy_bench.drivers:Source",
    simulated="toy_bench.simulated:source",
)

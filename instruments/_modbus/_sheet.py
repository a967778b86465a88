"""Register maps. Their addresses are those that the open-source mbmd reads from real meters.

No maker's update time was found, so each takes 1 s. Which are self-powered is recalled.
"""

from ..sheets._meter_profile import ModbusProfile, Register, RegisterType


def _lines(
    kind: str, first: int, type: RegisterType = "float32", scale: float = 1.0
) -> dict[str, Register]:
    return {f"L{n + 1}.{kind}": Register(first + 2 * n, type, scale) for n in range(3)}


SHEETS = (
    ModbusProfile(
        model="SDM630",
        maker="Eastron",
        function=4,
        update_time=1.0,
        self_powered=True,
        registers={
            **_lines("voltage_rms", 0),
            **_lines("current_rms", 6),
            **_lines("active_power", 12),
            **_lines("apparent_power", 18),
            "total.active_power": Register(52),
            "frequency": Register(70),
            "active_energy": Register(72, scale=1000),
        },
    ),
    ModbusProfile(
        model="Janitza B",
        maker="Janitza",
        function=3,
        update_time=1.0,
        self_powered=True,
        registers={
            **_lines("voltage_rms", 19000),
            **_lines("current_rms", 19012),
            **_lines("active_power", 19020),
            "active_energy": Register(19068),
        },
    ),
    ModbusProfile(
        model="PAC2200",
        maker="Siemens",
        function=4,
        update_time=1.0,
        self_powered=True,
        registers={
            **_lines("voltage_rms", 1),
            **_lines("current_rms", 13),
            **_lines("active_power", 25),
            "total.active_power": Register(65),
            "active_energy": Register(801, "float64"),
        },
    ),
    ModbusProfile(
        model="iEM3000",
        maker="Schneider",
        function=3,
        update_time=1.0,
        self_powered=True,
        registers={
            **_lines("voltage_rms", 3027),
            **_lines("current_rms", 2999),
            **_lines("active_power", 3053, scale=1000),
            "total.active_power": Register(3059, scale=1000),
            "frequency": Register(3109),
            "active_energy": Register(3203, "int64"),
        },
    ),
    ModbusProfile(
        model="ABB A/B",
        maker="ABB",
        function=3,
        update_time=1.0,
        self_powered=True,
        registers={
            **_lines("voltage_rms", 0x5B00, "uint32", 0.1),
            **_lines("current_rms", 0x5B0C, "uint32", 0.01),
            **_lines("active_power", 0x5B16, "int32", 0.01),
            "total.active_power": Register(0x5B14, "int32", 0.01),
            "frequency": Register(0x5B2C, "uint16", 0.01),
            "active_energy": Register(0x5000, "uint64", 10),
        },
    ),
    ModbusProfile(
        model="EM340",
        maker="Carlo Gavazzi",
        function=4,
        update_time=1.0,
        self_powered=True,
        word_order="low-first",
        registers={
            **_lines("voltage_rms", 0, "int32", 0.1),
            **_lines("current_rms", 12, "int32", 0.001),
            **_lines("active_power", 18, "int32", 0.1),
            "total.active_power": Register(40, "int32", 0.1),
            "frequency": Register(51, "int16", 0.1),
            "active_energy": Register(52, "int32", 100),
        },
    ),
    # The bench file gives its registers.
    ModbusProfile(model="Modbus", maker="Any other", function=3, update_time=1.0),
)

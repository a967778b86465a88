"""Small TDMS files: by npTDMS's writer, and byte by byte for the layouts that it cannot write."""

import io
import struct

import numpy as np
from nptdms import ChannelObject, TdmsWriter

N = 120
WAVES = 5 * np.cos(0.3 * np.arange(N) + np.array([[0], [1]]))
TIMED = {"wf_increment": 1e-3, "wf_start_offset": 0.0, "unit_string": "Volts"}


def channel(name, values, group="g", **properties):
    return ChannelObject(group, name, values, properties)


def tdms(*segments):
    with TdmsWriter(stream := io.BytesIO()) as writer:
        for channels in segments:
            writer.write_segment(channels)
    return stream.getvalue()


def plain(parts=1):
    return tdms(
        *(
            [channel("U", u, **TIMED), channel("I", i, **TIMED)]
            for u, i in np.split(WAVES, parts, axis=1)
        )
    )


def packed(raw, order="<", daqmx=False, chunk=20):
    """Interleaved 16-bit counts in one segment of many chunks, scaled by 0.5 * raw + 1."""

    def text(words):
        return struct.pack(f"{order}I", len(words)) + words.encode()

    def value(item):
        if isinstance(item, str):
            return struct.pack(f"{order}I", 0x20) + text(item)
        whole = isinstance(item, int)
        return struct.pack(f"{order}I{'I' if whole else 'd'}", 7 if whole else 10, item)

    scale = f"NI_Scale[{int(daqmx)}]"
    properties = TIMED | {
        "NI_Number_Of_Scales": 1 + daqmx,
        f"{scale}_Scale_Type": "Linear",
        f"{scale}_Linear_Slope": 0.5,
        f"{scale}_Linear_Y_Intercept": 1.0,
        f"{scale}_Linear_Input_Source": 0 if daqmx else 0xFFFFFFFF,
    }
    header = struct.pack(f"{order}I", 2)
    for number, name in enumerate("UI"):
        header += text(f"/'g'/'{name}'")
        if daqmx:
            header += struct.pack(f"{order}IIIQ", 0x1269, 0xFFFFFFFF, 1, chunk)
            header += struct.pack(f"{order}8I", 1, 3, 0, 2 * number, 0, 0, 1, 4)
        else:
            header += struct.pack(f"{order}IIIQ", 20, 2, 1, chunk)
        header += struct.pack(f"{order}I", len(properties))
        header += b"".join(text(key) + value(item) for key, item in properties.items())
    samples = raw.T.astype(f"{order}i2").tobytes()
    flags = 2 + 4 + 8 + 32 + 64 * (order == ">") + 128 * daqmx
    lengths = struct.pack(f"{order}IQQ", 4713, len(header) + len(samples), len(header))
    return b"TDSm" + struct.pack("<I", flags) + lengths + header + samples

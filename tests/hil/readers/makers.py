"""The text layouts of several makers, each around a 50 Hz sine of 2 V peak at 5 kHz."""

import math

RATE, COUNT = 5000, 400
TIMES = [k / RATE for k in range(COUNT)]
SINE = [2 * math.sin(2 * math.pi * 50 * t + 0.4) for t in TIMES]


def rows(form, beside=()):
    """`form` may use the index k, the time t, ms and us, and the value v and mv."""
    return "".join(
        form.format(k=k, t=t, ms=t * 1e3, us=t * 1e6, v=v, mv=v * 1e3, s=(*beside, ",,")[n]) + "\n"
        for k, (t, v) in enumerate(zip(TIMES, SINE, strict=True))
        for n in [min(k, len(beside))]
    )


def comma(text):
    return text.replace(".", ",")


YOKOGAWA = (
    '"Header Size",15\n"Model Name","DLM2000"\n"Comment",""\n"BlockNumber",1\n'
    '"TraceName","CH1      "\n"BlockSize",400\n"VUnit","V   "\n"SampleRate",5000.0\n'
    '"HResolution",2.000000E-04\n"HOffset",-4.000000E-02\n"HUnit","s   "\n'
    '"DisplayBlockSize",400\n"DisplayPointNo.",1\n"Date","2024/03/01"\n"Time","10:11:12.5"\n\n'
)
TEKTRONIX = ["Record Length,4.0e+02,", "Sample Interval,2.0e-04,", "Trigger Point,2.0e+02,", ",,"]
TEKTRONIX += ["Source,CH1,", "Vertical Units,V,", "Vertical Scale,1.0,", "Horizontal Units,s,"]

# The text, and the name and unit of its first channel.
LAYOUTS = {
    "rigol": (
        "X,CH1,Start,Increment,\nSequence,Volt,-4e-02,2.000000e-04\n" + rows("{k},{v:.5e},"),
        "CH1",
        "V",
    ),
    "rigol-old": ("X,CH1,\nSecond,Volt,\n" + rows("{t:.5e},{v:.5e},"), "CH1", "V"),
    "rigol-mso": ("CH1(V),t0 = -0.04s, tInc = 0.0002s,\n" + rows("{v:.5e},,"), "CH1", "V"),
    "rigol-dho": ("CH1V,t0 =-4.000000e-02, tInc = 2.000000e-04,\n" + rows("{v:.5e},,"), "CH1V", ""),
    "siglent": (
        "Record Length,Analog:400\nSample Interval,CH1:2.0E-04\nVertical Units,CH1:V\n"
        "Vertical Scale,CH1:1.00\nHorizontal Units,us\nHorizontal Scale,500\nSource,CH1\n"
        "Second,Volt\n" + rows("{t:.8f},{v:.5f}"),
        "CH1",
        "V",
    ),
    "keysight": ("x-axis,1,2\nsecond,Volt,Volt\n" + rows("{t:+.4E},{v:+.6E},{v:+.6E}"), "1", "V"),
    "infiniium": (
        "Revision:,0\nType:,interpolation\nPoints:,400\nXInc:,2.0E-04\nXOrg:,0\nY Units:,Volt\n"
        "Data:,\n" + rows("{v:.5E}"),
        "channel 1",
        "V",
    ),
    "lecroy": (
        "LECROYWR610Zi,60696,Waveform\nSegments,1,SegmentSize,400\n"
        "Segment,TrigTime,TimeSinceSegment1\n#1,01-Mar-2024 10:11:12,0\nTime,Ampl\n"
        + rows("{t:g},{v:g}"),
        "Ampl",
        "",
    ),
    "tektronix-old": (rows("{s},{t:.9f},{v:.5f},", TEKTRONIX), "CH1", "V"),
    "tektronix-line-break": (
        rows("{s},{t:.9f},{v:.5f},", ['Note,"two\nlines",', *TEKTRONIX]),
        "CH1",
        "V",
    ),
    "tektronix-later-line-break": (
        rows("{s},{t:.9f},{v:.5f},", [*TEKTRONIX, '"two\nlines",1,']),
        "CH1",
        "V",
    ),
    "tektronix-new": (
        "Model,MSO54\n\nChannel,CH1\nHorizontal Units,s\nSample Interval,2e-04\n"
        "Record Length,400\nVertical Units,V\n,\nLabel,\nTIME,CH1\n" + rows("{t:.4e},{v:.5f}"),
        "CH1",
        "V",
    ),
    "rohde": ("in s,C1 in V\n" + rows("{t:.5E},{v:.5E}"), "C1", "V"),
    "hameg": ("[s],CH1[V]\n" + rows("{t:.5E},{v:.5E}"), "CH1", "V"),
    "yokogawa": (YOKOGAWA + rows(",{v:.5E}"), "CH1", "V"),
    "yokogawa-with-time": (YOKOGAWA + rows("{t:.5E},{v:.5E}"), "CH1", "V"),
    "picoscope": (
        "Time;Channel A\n(ms);(mV)\n\n" + comma(rows("{ms:.8f};{mv:.5f}")),
        "Channel A",
        "mV",
    ),
    "hioki": (
        '"File name","WAVE.CSV","V 1.00"\n"Title comment",""\n'
        '"Trigger Time","24-03-01 10:11:12"\n"Ch","CH1"\n"Mode","Voltage"\n"Range","10V"\n'
        '"Comment",""\n"Scaling","OFF"\n"Ratio","+1.0E+00"\n"Offset","+0.0E+00"\n'
        '"Time","CH1[V]"\n' + rows("{t:+.9E},{v:+.5E}"),
        "CH1",
        "V",
    ),
    "hioki-text": (
        '"COMMENT","MEM DATA"\n"NUM_SIGS",2\n"INTERVAL",2.000E-004\n"HORZ_UNITS","S"\n'
        '"VERT_UNITS","S","V"\n"SIGNAL","TIME","CH1"\n"DATA"\n' + rows("{t:+.9E},{v:+.5E}"),
        "CH1",
        "V",
    ),
    "unusual-units": ("Time,U,Speed\nms,Vrms,rpm\n" + rows("{ms:g},{v:g},1500"), "U", "Vrms"),
    "dewesoft": (
        "Data info\nSample rate:\t5000\nNumber of channels:\t1\n\nEvents\n"
        "Event Type\tEvent\tTime\tComment\n1\tstoring started\t0\t\n2\tstoring stopped\t0.08\t\n"
        "\nData1\nTime (s)\tAI 1 (V)\n" + rows("{t:g}\t{v:g}"),
        "AI 1",
        "V",
    ),
    "ni": (
        "waveform\t[0]\nt0\t01/03/2024  10:11:12.000000\ndelta t\t0.000200\n\ntime\tY[0]\n"
        + rows("01/03/2024  10:11:{t:09.6f}\t{v:.6E}"),
        "Y[0]",
        "",
    ),
    "digilent": (
        "#Digilent WaveForms Oscilloscope Acquisition\n#Sample rate: 5000Hz\n#Samples: 400\n"
        "#Channel 1: Range: 500 mV/div Offset: 0 V\n\nTime (s),Channel 1 (V)\n" + rows("{t},{v}"),
        "Channel 1",
        "V",
    ),
    "saleae": ("Time [s],Channel 0\n" + rows("{t:.9f},{v:.5f}"), "Channel 0", ""),
    "ltspice": ("time\tV(n001)\tI(R1)\n" + rows("{t:.15e}\t{v:e}\t{v:e}"), "V(n001)", ""),
    "audacity": (
        "sample-data.txt   1 channel (mono)\n"
        "Sample Rate: 5000 Hz. Sample values on linear scale.\n"
        "Length processed: 400 samples 0.08000 seconds.\n\n\n" + rows("{v:.5f}"),
        "channel 1",
        "",
    ),
    "arduino": ("micros,A0\n" + rows("{us:.0f},{v:.5f}"), "A0", ""),
    "arduino-labels": (rows("micros:{us:.0f},volts:{v:.5f}"), "volts", ""),
    "arduino-monitor": (rows("10:11:{t:07.4f} -> {v:.5f}"), "channel 1", ""),
    "pandas": (",time,u\n" + rows("{k},{t},{v}"), "u", ""),
    "excel": ("Time (s),U (V)\n" + rows("{t:.2E},{v:.5E}"), "U", "V"),
    "unit-after-underscore": ("time_ms,u_mV\n" + rows("{ms:g},{mv:g}"), "u_mV", "mV"),
    "unit-before-name": ("ms,V\nTime,U\n" + rows("{ms:g},{v:g}"), "U", "V"),
    "campbell": (
        '"TOA5","CR6"\n"TIMESTAMP","RECORD","U"\n"TS","RN","mV"\n"","","Smp"\n'
        + rows('"2024-03-01 10:11:{t:07.4f}",{k},{mv:g}'),
        "U",
        "mV",
    ),
    "gw-instek": (
        "Memory Length,400,\nSource,CH1,\nVertical Units,V,\nHorizontal Units,S,\n"
        "Sampling Period,2.000e-04,\nWaveform Data,\n" + rows("{t:e},{v:e},"),
        "CH1",
        "V",
    ),
    "owon": (
        "Channel  :,CH1\nFrequency  :,50Hz\nTime interval  :,200.00000uS\n\nindex,CH1_Voltage(mV)\n"
        + rows("{k},{mv:.2f}"),
        "CH1_Voltage",
        "mV",
    ),
}

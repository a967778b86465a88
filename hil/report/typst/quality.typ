// The report of `hil quality`.
#import "/informal.typ": listed, report, results
#import "/style.typ": data, given, muted

#show: report.with("Power quality of a recording")
#let aside(body) = text(8.5pt, fill: muted, body)

#if data.record != "" [Record: #given(data.record).]
#given(data.basis)

#aside[
  The methods follow published descriptions of IEC 61000-4-30 class A, IEC 61000-4-15 and
  IEC 61000-4-7. Conformance to these standards is not claimed. Times and intervals count from the
  first sample measured.
]

#listed("Warnings", data.warnings)
#listed("Notes", data.notes)

= Values
#results(data.ranges)
#aside(data.legend)

= Events
#data.count.
#if data.total > 0 {
  if data.total > data.events.rows.len() [The first #data.events.rows.len() are listed.]
  results(data.events)
  aside[
    An event starts at the end of the first cycle beyond its threshold. Its extreme is the lowest or
    highest Urms(1/2) of any channel, in percent of nominal. An interruption is also a dip.
  ]
}

= Trends
#image("/trends.png", width: 100%)

#if data.harmonics [
  = Harmonics
  #block(sticky: true, aside[
    The largest 10-minute value of each order, or in a shorter record the largest of 3 s. Flagged
    values are left out unless all are flagged.
  ])
  #image("/harmonics.png", width: 100%)
]

#if data.drawn > 0 [
  = #if data.drawn < data.total [The #data.drawn largest events] else [Each event]
  #block(sticky: true, aside[
    On the left the event's course, with the thresholds dashed. On the right the waveforms as it
    begins.
  ])
  #for name in data.event_pictures { image("/" + name, width: 100%) }
]

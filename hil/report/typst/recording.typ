// The report of `hil analyze`.
#import "/informal.typ": listed, report, results
#import "/style.typ": data, given, muted

#show: report.with("Analysis of a recording")

#listed("Errors", data.errors)

#for (index, record) in data.records.enumerate() {
  if index > 0 { pagebreak() }
  heading(level: 1, if record.label == "" [Results] else { given(record.label) })
  [Samples #record.span of #record.length, at #record.rate S/s, by the method #record.method.]
  results(record.tables.first())
  text(8.5pt, fill: muted)[
    RMS includes DC. The phase is that of a cosine at the first sample measured. THD is over
    harmonics 2 to 50, as far as they lie below half the sample rate.
  ]
  if record.tables.len() > 1 {
    heading(level: 2)[Power]
    results(record.tables.last())
    text(8.5pt, fill: muted)[
      P is the mean of voltage times current; P1 and Q1 are the fundamental's. S is the product of
      the rms values, summed in a total, and PF is P/S. The phase is the current's, positive when it
      leads. Q1 is positive when it lags.
    ]
  }
  listed("Warnings", record.warnings)
  listed("Notes", record.notes)
  heading(level: 2)[Waveforms, spectra and harmonics]
  for name in record.pictures { image("/" + name, width: 100%) }
}

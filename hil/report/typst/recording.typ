// The report of `hil analyze`.
#import "/style.typ": accent, alert, data, given, hairline, minus, muted, rule

#set document(title: "Analysis of " + data.name)
#set text(10pt, font: ("Libertinus Serif", "NanumGothic"), lang: "en", ligatures: false)
#set text(number-width: "tabular", hyphenate: false)
#set page(
  paper: "a4",
  margin: (x: 18mm, y: 20mm),
  footer: context text(8.5pt, fill: muted)[
    Not a calibration certificate · hil #data.version · #data.made #h(1fr)
    Page #counter(page).display() of #counter(page).final().first()
  ],
  foreground: if data.simulated {
    place(top + center, dy: 8mm, text(9pt, fill: alert)[*SIMULATED* · no instrument was measured])
  },
  background: if data.simulated { rotate(-50deg, text(96pt, fill: luma(96%))[SIMULATED]) },
)
#show heading: set text(fill: accent)
#show heading.where(level: 1): set text(12pt)
#show heading.where(level: 2): set text(10.5pt)

#let results(content) = {
  set text(9pt)
  let kinds = content.align.clusters()
  let cell(kind, value) = if kind == "w" { given(value, longest: 14) } else if kind == "l" {
    text(fill: alert, value)
  } else if value == "-" { "–" } else { box(minus(value)) }
  table(
    columns: kinds.len(),
    align: kinds.map(kind => if kind == "r" { right } else { left }),
    inset: (x: 5pt, y: 3.5pt),
    stroke: (_, y) => (bottom: if y == 0 { rule } else { hairline }),
    table.header(..content.head.map(strong)),
    ..content.rows.map(row => kinds.zip(row).map(pair => cell(..pair))).flatten(),
  )
}

#let listed(title, lines) = if lines.len() > 0 {
  heading(level: 2, title)
  set text(9pt)
  list(..lines.map(given))
}

#text(18pt, fill: accent, weight: "bold")[Analysis of a recording]

#given(data.file)

#block(stroke: 0.6pt + alert, inset: 8pt, width: 100%)[
  #if data.simulated [#text(fill: alert)[*SIMULATED.*] These samples come from the simulator.]
  *This is not a calibration certificate.* The values are those of the file, times any scale factors
  in the notes. No corrections are applied and no uncertainty is stated: the recorder's clock, gain
  and phase are taken as exact.
]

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

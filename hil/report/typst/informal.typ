// What the reports on recordings share. None of them is a certificate.
#import "/style.typ": accent, alert, data, given, hairline, minus, muted, rule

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

#let report(title, body) = [
  #set document(title: title + ": " + data.name)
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

  #text(18pt, fill: accent, weight: "bold")[#title]

  #given(data.file)

  #block(stroke: 0.6pt + alert, inset: 8pt, width: 100%)[
    #if data.simulated [#text(fill: alert)[*SIMULATED.*] These samples come from the simulator.]
    *This is not a calibration certificate.* The values are those of the file, times any scale factors
    in the notes. No corrections are applied and no uncertainty is stated: the recorder's clock, gain
    and phase are taken as exact.
  ]

  #body
]

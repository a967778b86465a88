// Error plots and spectra, drawn here so that they share the page's fonts and stay vectors.
#import "/style.typ": *

// `draw` gets two functions, from data to lengths along x and y.
#let axes(plot, width, draw) = {
  let (inner, height, margin) = (width - 30pt, 76pt, 28pt)
  let x(value) = inner * (value - plot.x.low) / (plot.x.high - plot.x.low)
  let y(value) = height * (plot.y.high - value) / (plot.y.high - plot.y.low)
  set text(7.5pt)
  block(breakable: false, inset: (left: margin, bottom: 19pt), {
    block(below: 5pt, text(8.5pt, plot.title))
    block(width: inner, height: height, {
      for (value, label) in plot.y.ticks {
        let stroke = if value == 0 { 0.5pt + muted } else { 0.3pt + luma(85%) }
        place(dy: y(value), line(length: inner, stroke: stroke))
        place(right, dx: -inner - 3pt, dy: y(value) - 2.5pt, minus(label))
      }
      for (value, label) in plot.x.ticks {
        place(dx: x(value), dy: height, line(angle: 90deg, length: 2pt, stroke: 0.4pt))
        place(center, dx: x(value) - inner / 2, dy: height + 4pt, label)
      }
      place(center, dy: height + 13pt, text(fill: muted, plot.x.title))
      draw(x, y)
      place(rect(width: inner, height: height, stroke: 0.4pt))
    })
  })
}

// Many lines as one shape, which takes far less memory than a shape for each.
#let strokes(lines, stroke) = if lines != () {
  place(curve(stroke: stroke, ..lines.map(((from, to)) => (curve.move(from), curve.line(to))).flatten()))
}

#let error-plot(plot, width) = axes(plot, width, (x, y) => {
  let radius = calc.clamp((x(1) - x(0)) / 1pt / 3, 0.7, 1.7) * 1pt
  let failed = plot.limits.filter(limit => limit.last()).map(limit => limit.first())
  // Neighbours with one limit share a line, so that its dashes run evenly.
  for (index, dash) in ((2, "densely-dashed"), (1, "solid")) {
    let runs = ()
    for limit in plot.limits {
      let (number, level) = (limit.first(), limit.at(index))
      if level == 0 or (index == 2 and level == limit.at(1)) { continue }
      if runs != () and runs.last().to == number - 1 and calc.abs(y(level) - y(runs.last().level)) < 0.1pt {
        runs.last().to = number
      } else { runs.push((from: number, to: number, level: level)) }
    }
    for run in runs {
      for at in (y(run.level), y(-run.level)) {
        let stroke = (paint: alert, thickness: 0.6pt, dash: dash)
        place(line(start: (x(run.from - 0.5), at), end: (x(run.to + 0.5), at), stroke: stroke))
      }
    }
  }
  for (colour, fails) in ((accent, false), (alert, true)) {
    let (bars, dots) = ((), ())
    for (number, error, low, high) in plot.marks.filter(mark => (mark.first() in failed) == fails) {
      let at = x(number)
      bars.push(((at, y(low)), (at, y(high))))
      // Crowded bars go without ends, which would run together.
      if radius > 1pt { bars += (low, high).map(end => ((at - radius, y(end)), (at + radius, y(end)))) }
      dots.push(((at - 0.01pt, y(error)), (at + 0.01pt, y(error))))
    }
    strokes(bars, radius / 3 + colour)
    strokes(dots, (thickness: 2 * radius, paint: colour, cap: "round"))
  }
})

#let spectrum(plot, width) = axes(plot, width, (x, y) => {
  let thickness = calc.min(0.6 * (x(1) - x(0)), 6pt)
  for (colour, kind) in ((luma(68%), false), (accent, true)) {
    let bars = plot.bars.filter(bar => bar.last() == kind)
    strokes(bars.map(((order, level, _)) => ((x(order), y(plot.y.low)), (x(order), y(level)))), thickness + colour)
  }
})

// Two abreast, or one where the points would crowd.
#let plot-grid(plots, draw) = layout(size => {
  let count = if plots.any(plot => plot.x.high > 70) { 1 } else { 2 }
  let width = (size.width - (count - 1) * 12pt) / count
  grid(columns: (width,) * count, gutter: 12pt, ..plots.map(plot => draw(plot, width)))
})

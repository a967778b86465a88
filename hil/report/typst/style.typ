// The data, the colours, and the ways to set a user's text and a number.
#let data = json("/data.json")

#let accent = rgb("1f3a5f")
#let alert = rgb("a11d21")
#let muted = luma(40%)
#let rule = 0.6pt + accent
#let hairline = 0.3pt + luma(72%)

// A user's text, or the mark of a missing detail. A very long word may break anywhere.
#let given(value, longest: 36) = if value == none {
  text(fill: muted, style: "italic")[not stated]
} else if value.len() <= longest { value } else {
  show regex("[!-~]{" + str(longest) + ",}"): word => word.text.clusters().map(box).join()
  value
}

#let capital(value) = upper(value.first()) + value.slice(value.first().len())
#let minus(number) = number.replace("-", "−")

#let fraction(number) = {
  let point = number.position(".")
  if point == none { 0 } else { number.len() - point }
}

// For a column of numbers: its width, and a function that aligns one on the decimal point.
// Needs context.
#let decimal-column(numbers) = {
  let (digit, point, sign) = ("0", ".", "−").map(glyph => measure(glyph).width)
  let tail(number) = {
    let length = fraction(number)
    if length == 0 { 0pt } else { point + (length - 1) * digit }
  }
  let head(number) = (
    (number.len() - fraction(number)) * digit + if number.starts-with("-") { sign - digit } else { 0pt }
  )
  let after = calc.max(0pt, ..numbers.map(tail))
  let before = calc.max(0pt, ..numbers.map(head))
  (
    width: before + after + 1pt,
    cell: number => if number != "" { h(before - head(number)) + minus(number) },
  )
}

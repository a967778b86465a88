// Wraps the bundled template or a lab's own, so that either gets the fonts and the SIMULATED mark.
#import "/style.typ": alert, data

#set document(title: "Calibration certificate " + if data.number == none { data.run } else { data.number })
#set text(font: ("Libertinus Serif", "NanumGothic"), lang: "en", ligatures: false)
#set page(
  paper: "a4",
  foreground: if data.simulated != none {
    place(top + center, dy: 8mm, text(9pt, fill: alert)[*SIMULATED* · not a calibration of any instrument])
  },
  background: if data.simulated != none { rotate(-50deg, text(96pt, fill: luma(96%))[SIMULATED]) },
)

#include "/certificate.typ"

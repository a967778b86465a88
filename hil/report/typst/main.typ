// Wraps the bundled template or a lab's own, so that either gets the fonts, a footer that
// identifies the page, and the SIMULATED mark.
#import "/style.typ": alert, data

#set document(title: "Calibration certificate " + if data.number == none { data.run } else { data.number })
#set text(font: ("Libertinus Serif", "NanumGothic"), lang: "en", ligatures: false)
#set page(
  paper: "a4",
  footer: context text(8.5pt)[
    #if data.number != none [Certificate #data.number ·] Run #data.run #h(1fr)
    Page #counter(page).display() of #counter(page).final().first()
  ],
  foreground: if data.simulated != none {
    place(top + center, dy: 8mm, text(9pt, fill: alert)[*SIMULATED* · not a calibration of any instrument])
  },
  background: if data.simulated != none { rotate(-50deg, text(96pt, fill: luma(96%))[SIMULATED]) },
)

#include "/certificate.typ"

from gui._page import Page


class BenchPage(Page):
    title = "Bench"

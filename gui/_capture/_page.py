from gui._page import Page


class CapturePage(Page):
    title = "Capture"

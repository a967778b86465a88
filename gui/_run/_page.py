from gui._page import Page


class RunPage(Page):
    title = "Run"

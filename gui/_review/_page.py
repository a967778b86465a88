from gui._page import Page


class ReviewPage(Page):
    title = "Review"

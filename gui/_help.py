"""The manual, in a window of its own. Few labs' computers have a program that shows Markdown."""

import re
from pathlib import Path
from typing import Any, cast

from PyQt6.QtCore import Qt, QUrl
from PyQt6.QtGui import QDesktopServices, QImage, QTextCursor, QTextDocument, QTextTable
from PyQt6.QtWidgets import QHBoxLayout, QPushButton, QTextBrowser, QVBoxLayout, QWidget

from hil._manual import manual_folder

CONTENTS = "README.md"
_WIDEST_PICTURE = 780
_CELL_PADDING = 4


class _Browser(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl) -> Any:
        if kind != QTextDocument.ResourceType.ImageResource.value:
            return super().loadResource(kind, name)
        picture = QImage(self.source().resolved(name).toLocalFile())
        if picture.width() > _WIDEST_PICTURE:  # the document's own scaling would garble small text
            pixels = round(_WIDEST_PICTURE * self.devicePixelRatioF())
            picture = picture.scaledToWidth(pixels, Qt.TransformationMode.SmoothTransformation)
            picture.setDevicePixelRatio(pixels / _WIDEST_PICTURE)
        return picture


class Manual(QWidget):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(cast(Any, parent))  # the stubs ask for a parent of this same class
        self.setWindowFlag(Qt.WindowType.Window)
        self.setWindowTitle("Manual")
        self.browser = _Browser()
        self.browser.setAccessibleName("Manual")
        self.browser.setOpenLinks(False)
        self.browser.anchorClicked.connect(self._follow)
        self.browser.sourceChanged.connect(self._dress)
        back, contents = QPushButton("&Back"), QPushButton("&Contents")
        back.setEnabled(False)
        back.clicked.connect(self.browser.backward)
        self.browser.backwardAvailable.connect(back.setEnabled)
        contents.clicked.connect(lambda: self.show_page(manual_folder() / CONTENTS))
        top, column = QHBoxLayout(), QVBoxLayout(self)
        top.addWidget(back)
        top.addWidget(contents)
        top.addStretch()
        column.addLayout(top)
        column.addWidget(self.browser)
        self.resize(min(_WIDEST_PICTURE + 90, parent.width()), parent.height())

    def show_page(self, path: Path) -> None:
        self.browser.setSource(QUrl.fromLocalFile(str(path)))
        self.show()
        self.raise_()

    def _follow(self, link: QUrl) -> None:
        target = self.browser.source().resolved(link)
        if target.isLocalFile() and target.fileName().endswith(".md"):
            self.browser.setSource(target)
            self._go_to_heading(target.fragment())
        else:
            QDesktopServices.openUrl(target)

    def _dress(self) -> None:
        document = self.browser.document()
        frame = document.rootFrame() if document else None
        for table in frame.childFrames() if frame else ():
            if isinstance(table, QTextTable):
                look = table.format()
                look.setCellPadding(_CELL_PADDING)
                table.setFormat(look)

    def _go_to_heading(self, anchor: str) -> None:
        """Qt gives Markdown's headings no anchors."""
        document, bar = self.browser.document(), self.browser.verticalScrollBar()
        assert document is not None
        assert bar is not None
        block = document.begin()
        while anchor and block.isValid():
            slug = re.sub(r"[^\w -]", "", block.text().lower()).replace(" ", "-")
            if block.blockFormat().headingLevel() and slug == anchor:
                bar.setValue(bar.value() + self.browser.cursorRect(QTextCursor(block)).top())
                return
            block = block.next()

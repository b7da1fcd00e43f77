"""XML, read as a stream. A file that declares entities is refused, so none is expanded."""

from abc import ABC, abstractmethod
from xml.parsers import expat

from numerics.errors import InputError, TooLarge, excerpt
from verify.readers.networks.draft import Reading
from verify.readers.networks.records import MAX_DEPTH, Records

Attributes = dict[str, str]


class GraphMarkup(Records, ABC):
    """Gathers records from the elements of one graph. `opened` holds the enclosing elements."""

    root: str

    def __init__(self, reading: Reading) -> None:
        super().__init__(reading)
        self.opened: list[tuple[str, Attributes]] = []
        self._text: list[str] = []
        self._graphs = 0

    @abstractmethod
    def start(self, tag: str, attributes: Attributes) -> None: ...

    @abstractmethod
    def end(self, tag: str, attributes: Attributes, text: list[str]) -> None: ...

    def parse(self, text: str) -> None:
        parser = expat.ParserCreate("utf-8")
        parser.buffer_text = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = lambda _: self.end(*self.opened.pop(), self._text)
        parser.CharacterDataHandler = self._text.append
        parser.EntityDeclHandler = self._refuse_entity
        try:
            parser.Parse(text.lstrip().encode(), True)
        except expat.ExpatError as error:
            raise self.error(f"is not well-formed XML: {error}") from None

    def error(self, message: str) -> InputError:
        return InputError(f"{self.reading.name} {message}")

    def _start(self, tag: str, attributes: Attributes) -> None:
        tag = tag.rpartition(":")[2]
        self._text.clear()
        if not self.opened and tag != self.root:
            raise self.error(f"is XML of the kind {excerpt(tag)}. Export it as GraphML.")
        if tag == "graph" and len(self.opened) == 1:
            if self._graphs:
                raise self.error("holds several graphs. Save one to a file.")
            self._graphs += 1
        self.start(tag, attributes)
        self.opened.append((tag, attributes))
        if len(self.opened) > MAX_DEPTH:
            raise TooLarge(f"{self.reading.name}: elements nest up to {MAX_DEPTH} deep")

    def _refuse_entity(self, *declaration: object) -> None:
        raise self.error("declares XML entities, which are never expanded. Remove its DOCTYPE.")

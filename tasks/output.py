"""What a run prints, kept up to a cap."""

HEAD_BYTES, TAIL_BYTES = 4000, 12000


class Output:
    def __init__(self) -> None:
        self.clear()

    def clear(self) -> None:
        self._head = self._tail = b""
        self._size = 0

    def add(self, data: bytes) -> None:
        self._size += len(data)
        room = HEAD_BYTES - len(self._head)
        self._head += data[:room]
        self._tail = (self._tail + data[room:][-TAIL_BYTES:])[-TAIL_BYTES:]

    def __str__(self) -> str:
        dropped = self._size - len(self._head) - len(self._tail)
        gap = f"\n[{dropped} bytes left out]\n".encode() if dropped else b""
        return (self._head + gap + self._tail).decode(errors="replace").rstrip()


def capped(text: str) -> str:
    """`text` under the same cap."""
    output = Output()
    output.add(text.encode(errors="replace"))
    return str(output)

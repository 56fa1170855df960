"""Which side the virtual participant attends to when it is asked a question."""

from bci_app.core.events import other_side
from bci_app.core.scene import Request


def answering_side(request: Request, intend: str | None) -> str | None:
    """None when there is no question, or it has no answer to give."""
    answer = request.known_answer or intend
    if request.yes_side is None or answer is None:
        return None
    return request.yes_side if answer == "yes" else other_side(request.yes_side)

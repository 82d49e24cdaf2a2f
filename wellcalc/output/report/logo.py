"""A project's logo, checked and made small."""

import io
import warnings
from typing import TYPE_CHECKING

import numpy as np

from ...errors import TOO_LARGE, UNREADABLE_FILE, InputError
from ...findings import Code
from ...model.study import Study
from .document import Image

if TYPE_CHECKING:
    import PIL.Image

_MOST_BYTES = 5_000_000
_MOST_PIXELS = 40_000_000
_KEPT_SIZE = 900, 300  # pixels: 400 to the inch at the size that it is printed
_PRINTED_WIDTH, _PRINTED_HEIGHT = 2.2, 0.7  # inches, at most


def read_logo(study: Study) -> Image | None:
    """It is drawn afresh as a PNG, so nothing but its pixels goes into the report."""
    project = study.project
    if not project.logo:
        return None
    import PIL.Image
    import PIL.ImageOps

    def refusal(text: str, advice: str, kind: Code = UNREADABLE_FILE) -> InputError:
        return project.fault("logo", text, advice, kind=kind)

    path = study.folder / project.logo
    try:
        if not path.is_file():
            raise refusal(f"names {path}, and there is no such file.", "Check the path.")
        if (size := path.stat().st_size) > _MOST_BYTES:
            raise refusal(f"has {size:,} bytes, past the limit of 5 MB.", "Save it smaller.", TOO_LARGE)
        content = path.read_bytes()
    except OSError as error:
        raise refusal(f"cannot be read ({error.strerror}).", "Check the file.") from None
    try:
        with warnings.catch_warnings(action="ignore"):  # Pillow's own, of size or of odd metadata
            stored = PIL.Image.open(io.BytesIO(content), formats=["PNG", "JPEG"])
            if stored.width * stored.height > _MOST_PIXELS:
                raise PIL.Image.DecompressionBombError
            image = _in_eight_bits(PIL.ImageOps.exif_transpose(stored))
    except PIL.Image.DecompressionBombError:
        raise refusal("has more than 40 million pixels.", "Save it smaller.", TOO_LARGE) from None
    except (OSError, SyntaxError, ValueError):  # all of which Pillow raises for a damaged file
        raise refusal("is not a PNG or JPEG picture, or is damaged.", "Save it as one of those.") from None
    image.thumbnail(_KEPT_SIZE)
    image.info.clear()
    image.save(buffer := io.BytesIO(), "PNG")
    scale = min(_PRINTED_WIDTH / image.width, _PRINTED_HEIGHT / image.height)
    return Image(buffer.getvalue(), "image/png", scale * image.width, scale * image.height)


def _in_eight_bits(picture: "PIL.Image.Image") -> "PIL.Image.Image":
    """As RGBA. Pillow scales 16-bit colours, but would cut 16-bit greys off at 255, which leaves them white."""
    import PIL.Image

    if not picture.mode.startswith("I"):
        return picture.convert("RGBA")
    greys = np.asarray(picture)
    opacity = np.where(greys == picture.info.get("transparency", -1), 0, 255)
    return PIL.Image.fromarray(np.dstack((greys >> 8, opacity)).astype(np.uint8)).convert("RGBA")

"""A project's logo, checked and made small."""

import io
import warnings

from ...model.study import Study
from .document import Logo

_MOST_BYTES = 5_000_000
_MOST_PIXELS = 40_000_000
_KEPT_SIZE = 900, 300  # pixels: 400 to the inch at the size that it is printed


def read_logo(study: Study) -> Logo | None:
    """It is drawn afresh as a PNG, so nothing but its pixels goes into the report."""
    project = study.project
    if not project.logo:
        return None
    from PIL import Image, ImageOps

    path = study.folder / project.logo
    try:
        if not path.is_file():
            raise project.fault("logo", f"names {path}, and there is no such file. Check the path.")
        if (size := path.stat().st_size) > _MOST_BYTES:
            raise project.fault("logo", f"has {size:,} bytes, past the limit of 5 MB. Save it smaller.")
        content = path.read_bytes()
    except OSError as error:
        raise project.fault("logo", f"cannot be read ({error.strerror}). Check the file.") from None
    too_large = project.fault("logo", "has more than 40 million pixels. Save it smaller.")
    try:
        with warnings.catch_warnings(action="ignore"):  # Pillow's own, of size or of odd metadata
            image: Image.Image = Image.open(io.BytesIO(content), formats=["PNG", "JPEG"])
            if image.width * image.height <= _MOST_PIXELS:
                image = ImageOps.exif_transpose(image).convert("RGBA")
    except Image.DecompressionBombError:
        raise too_large from None
    except (OSError, SyntaxError, ValueError):  # all of which Pillow raises for a damaged file
        raise project.fault("logo", "is not a PNG or JPEG picture, or is damaged. Save it as one of those.") from None
    if image.width * image.height > _MOST_PIXELS:
        raise too_large
    image.thumbnail(_KEPT_SIZE)
    image.info.clear()
    image.save(buffer := io.BytesIO(), "PNG")
    return Logo(buffer.getvalue(), image.width / image.height)

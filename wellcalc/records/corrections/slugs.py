"""A slug event as it really was: on top of what was left of earlier ones, and begun before its noisy start."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...findings import NOTE, Code, Finding
from ..settings import Settings
from .decay import fit_decay, spaced_rows
from .events import SLOW_SLUG, SLUG_SPLASH, SLUG_STATIC_DOUBTFUL, SLUG_TOO_SOON, Event
from .noisy_start import FIRST_READINGS, Slug, carried_back, first_clean, made_within, span_of_making, splashes
from .rest import noise_of

EARLIER_SLUG = Code(
    "earlier-slug",
    NOTE,
    "A little was left of an earlier slug, and is counted. The static level is that before it.",
    heading="A little of an earlier slug is counted",
)

# All these are judgement. "Noise" is the readings' standard deviation, and a share is one of the slug's size.
_AVERAGED = 15  # readings, at most, whose median stands for a level
_LEFT_IN_NOISE, _LEAST_LEFT = 1.5, 0.002  # what must be left of a slug, for it to count
_MUCH_LEFT = 0.02  # a share that is warned of
_SURELY_LEFT = 0.2  # a share that is no drift of the static level
_DECAYING = 1.35  # the factor by which a smaller one must have fallen since half the time; storage gives 1.4 to 2
_SHORTFALL = 0.03  # the share that must have gone before a slow slug's first clean reading, for it to be mended
_MOVED_IN_NOISE = 6  # by which a static level must move, to count as another


class MendedSlug(NamedTuple):
    chain: list[Event]  # those that count. The last is the test, with the readings at rest from before the first
    slugs: list[Slug]  # by event
    left_over: np.ndarray  # m, by reading: what the earlier slugs add to the level, by a smooth curve


class _FirstReadings(NamedTuple):
    slug: Slug  # with the rise at its first clean reading
    span: tuple[float, float]  # s, within which it was made
    splashes: bool = False


def mend_slug(seconds: np.ndarray, level: np.ndarray, events: Sequence[Event], keeps_start: bool) -> MendedSlug | None:
    """The last of the events, or None if it is sound as it is. `level` is in metres, positive up."""
    noise = noise_of(level)
    chain = _overlapping(seconds, level, events, noise)
    level = level - np.median(level[chain[0].rest])
    readings = [_first_readings(seconds, level, event, noise) for event in chain]
    if len(chain) == 1 and (keeps_start or not readings[0].slug.passed_over):
        return None

    whole = slice(chain[0].onset, chain[-1].end)
    fitted = [spaced_rows(start.slug.first, event.end) for start, event in zip(readings, chain, strict=True)]
    spans = [start.span for start in readings]
    at_rest = chain[0].rest.stop - chain[0].rest.start
    decay = fit_decay(seconds[whole], level[whole], np.concatenate(fitted) - whole.start, spans, noise, at_rest)
    parts = np.zeros((len(level), len(chain)))
    parts[whole] = decay.parts
    slugs = []
    for number, (start, event) in enumerate(zip(readings, chain, strict=True)):
        alone = level - decay.static - parts[:, :number].sum(axis=1)
        if number:  # the readings just before it show better than the curve what was left
            alone -= np.median(alone[event.onset + 1 - FIRST_READINGS : event.onset + 1])
        clean = slice(start.slug.first, event.end)
        slugs.append(carried_back(start.slug, seconds[clean], alone[clean], parts[clean, number], decay, number, noise))
    is_harmless = abs(readings[-1].slug.rise / slugs[-1].rise - 1) < _SHORTFALL and not readings[-1].splashes
    if keeps_start or (slugs[-1].passed_over and is_harmless):
        if len(chain) == 1:
            return None
        slugs[-1] = _as_read(seconds, level, chain[-1])

    mended = {SLUG_TOO_SOON, SLUG_STATIC_DOUBTFUL} if len(chain) > 1 else set()
    mended |= {SLOW_SLUG, SLUG_SPLASH} if slugs[-1].passed_over else set()
    doubts = tuple(doubt for doubt in chain[-1].doubts if doubt.kind not in mended)
    chain[-1] = chain[-1]._replace(rest=chain[0].rest, doubts=doubts)
    return MendedSlug(chain, slugs, parts[:, :-1].sum(axis=1))


def about_earlier_slugs(mended: MendedSlug, settings: Settings) -> Finding:
    first, *between, event = mended.chain
    share = float(abs(mended.left_over[event.onset] / mended.slugs[-1].rise))
    before = f"the {len(between) + 1} slugs before" if between else "the slug before"
    case = f"event {event.number} began with {share:.1%} of its own displacement left of {before}"
    text = f"Slug {case}. The analysis counts that, from the static level before event {first.number}."
    figures = {"event": event.number, "share": share, "counted": len(between) + 1}
    if share <= _MUCH_LEFT:
        return EARLIER_SLUG.found(text, case=case, figures=figures)
    advice = f"Compare with {settings.example('event', first.number)}, which began at rest."
    remedy = settings.remedy("event", first.number)
    return SLUG_TOO_SOON.found(text, advice, case=case, figures=figures, key=settings.key("event"), remedy=remedy)


def _overlapping(seconds: np.ndarray, level: np.ndarray, events: Sequence[Event], noise: float) -> list[Event]:
    """The last event, and before it those of which something was left when the next began."""
    chain = [events[0]]
    for event in events[1:]:
        follows = chain[-1].end == event.onset + 1 and _is_left(seconds, level, chain, noise)
        chain = [*chain, event] if follows else [event]
    # An event's own rest lies at its end if it settles there. If it does so away from the first, the static one moved.
    last = chain[-1]
    if last.rest.start > last.peak and not _is_left(seconds, level, chain, noise):
        moved = abs(np.median(level[last.rest]) - np.median(level[chain[0].rest]))
        if moved > max(_MUCH_LEFT * abs(level[last.peak] - level[last.onset]), _MOVED_IN_NOISE * noise):
            return [last]
    return chain


def _is_left(seconds: np.ndarray, level: np.ndarray, chain: Sequence[Event], noise: float) -> bool:
    """Whether the level is still on its way back to the first event's static level, at the end of the last."""
    event = chain[-1]
    static = np.median(level[chain[0].rest])
    count = min(_AVERAGED, 1 + (event.end - event.peak) // 8)
    halfway = int(np.searchsorted(seconds, (seconds[event.peak] + seconds[event.end - 1]) / 2))
    left = np.median(level[event.end - count : event.end]) - static
    left_halfway = np.median(level[halfway - count // 2 : halfway + 1 + count // 2]) - static
    size = abs(level[event.peak] - level[event.onset])
    if abs(left) < max(_LEFT_IN_NOISE * noise * np.sqrt(_AVERAGED / count), _LEAST_LEFT * size):
        return False
    return bool(left_halfway / left > _DECAYING or (abs(left) > _SURELY_LEFT * size and left_halfway / left > 1))


def _as_read(seconds: np.ndarray, level: np.ndarray, event: Event) -> Slug:
    return Slug(float(seconds[event.peak]), event.peak, float(level[event.peak] - level[event.onset]))


def _first_readings(seconds: np.ndarray, level: np.ndarray, event: Event, noise: float) -> _FirstReadings:
    onset = event.onset
    ages = seconds[onset : event.end] - seconds[onset]
    rises = level[onset : event.end] - level[onset]
    first = first_clean(ages, rises, noise, static=-level[onset])
    earliest, latest = seconds[onset] + np.array(span_of_making(ages, rises, first or event.peak - onset, noise))
    if not first:
        return _FirstReadings(_as_read(seconds, level, event), (earliest, latest))
    slug = made_within((earliest, latest), onset + first, float(rises[first]), first - 1)
    return _FirstReadings(slug, (earliest, latest), splashes(ages, rises, noise))

"""The keys of a project, and those that only a site's `[[test]]` has."""

from ..values import Key, clock, deferred, text

PROJECT = [
    Key("name", text, "The project's name, for the report's title block."),
    Key("number", text, "Its job or reference number."),
    Key("client", text, "For whom the work is done."),
    Key("location", text, "Where the site is."),
    Key("analyst", text, "Who analysed the tests."),
    Key("date", clock, "The report's date."),
    Key("logo", text, "The path of a PNG or JPEG of at most 5 MB, relative to the scenario."),
    Key("notes", text, "The analyst's own text. A blank line starts a paragraph."),
]

# They say how a test stands to its site, and so have no field in the model's `Test`.
SITE_TEST = [
    Key("name", text, "What labels its row, and picks it out. Absent: test 1, test 2, ..."),
    Key("well", text, "The name of the well that is tested. It may be absent if the site has one well."),
    Key("readings", deferred, "By the name of a well or an observation: a path, or a table of `data` keys."),
    Key("set", deferred, 'A table of `"key" = value` for what differs in this test. The value `""` removes a key.'),
]

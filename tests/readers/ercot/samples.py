"""One well-formed example of each of ERCOT's private files, for the tests that go over them all."""

from tests.readers.ercot import service_builders as build
from tests.readers.ercot import test_extracts, test_reports, test_statements, test_web_service
from tests.readers.ercot.builders import charge, details
from tests.readers.ercot.extract_builders import extract, qse_row, reference, series, tables

FINAL = test_statements.final(charge("RTEIBILLAMT", test_statements.HOURS, details(-300, -300) + details(-306, -6, 2)))

# By the schema that each follows.
XML_FILES = {
    "snb/Statements.xsd": [test_statements.PLAIN, FINAL],
    "snb/Settlement_Invoice.xsd": [test_reports.INVOICE],
    "snb/Settlements_Calendar.xsd": [test_reports.CALENDAR],
    "snb/edw_mp_disputes.xsd": [test_reports.DISPUTES],
    "ews/ErcotAwards.xsd": [test_web_service.AWARDS, test_web_service.OBLIGATIONS, test_web_service.TRADES],
    "ews/ErcotTransactions.xsd": [test_web_service.SELF_ARRANGED, test_web_service.SELF_SCHEDULE],
    "ews/ErcotInformation.xsd": list(test_web_service.PRICES),
    "ews/Message.xsd": [
        build.response(test_web_service.AWARDS),
        build.response(build.compressed(test_web_service.AWARDS, "zip")),
        build.response(build.compressed(test_web_service.AWARDS, "gzip")),
    ],
}


def extract_files(form):
    outputs = tables("DAMOUTPUT", test_extracts.AWARD) | tables("RTMOUTPUT", test_extracts.AWARD, series("LAFF", 0.63))
    five_minutes = tables("MKTINPUT", series("RTRDPA", [1] * 288, 300), suffix="_5MIN")
    return extract(test_extracts.INPUTS | outputs | five_minutes, form)


def reference_files(form):
    return reference(form, QSE=[qse_row(123, "QALPHA")])

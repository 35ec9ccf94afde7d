"""Replies of ERCOT's web service, as its schemas lay them out."""

import base64
import gzip
import io
import zipfile

from tests.readers.ercot.builders import tag, tags

NAMESPACE = "http://www.ercot.com/schema/2007-06/nodal/ews"
DAY = "2026-02-03"


def at(hour, minute=0, day=DAY, offset="-06:00"):
    return f"{day}T{hour:02d}:{minute:02d}:00{offset}"


def payload(root, *content):
    return tag(root, *content, xmlns=NAMESPACE)


def award_set(*awards, day=DAY):
    return payload("AwardSet", tags(tradingDate=day), *awards)


def award(kind, start, end, *content, qse="QALPHA", market=None):
    return tag(kind, tags(qse=qse, startTime=start, endTime=end, tradingDate=start[:10], marketType=market), *content)


def service_award(resource, service, start, end, *megawatts, **more):
    kind, price = ("RegDown", "REGDN") if service == "Reg-Down" else ("OnLineReserves", "REGUP")
    blocks = [tag(kind, tags(xvalue=mw, **{price: "99.00"}, block=n)) for n, mw in enumerate(megawatts, 1)]
    curve = tag("awardedMW", tags(startTime=start, endTime=end), *blocks)
    return award("AwardedAS", start, end, tags(resource=resource, asType=service), curve, **more)


def point(start, end=None, **values):
    return tag("TmPoint", tags(time=start, ending=end, **values))


def obligations(service, *points, end=None):
    return payload("ASObligations", tag("ASObligation", tags(endTime=end), *points, tags(asType=service, qse="QALPHA")))


def bid_set(*items):
    return payload("BidSet", tags(tradingDate=DAY), *items)


def self_arranged(service, *schedule, status="ACCEPTED", owner="QALPHA"):
    head = tags(mRID=owner and f"{owner}.20260203.SAA.{service}", status=status, asType=service)
    return tag("SelfArrangedAS", head, tag("CapacitySchedule", *schedule))


def trade(buyer, seller, what, *points, status="ACCEPTED", owner="QALPHA", number=None):
    energy = what.startswith("HB_")
    name = owner and f"{owner}.20260203.{'ET' if energy else 'AST'}.{what}.{buyer}.{seller}"
    head = tags(mRID=name, status=status, buyer=buyer, seller=seller, tradeID=number)
    if energy:
        return tag("EnergyTrade", head, tags(sp=what), tag("EnergySchedule", *points))
    return tag("ASTrade", head, tags(asType=what), tag("ASSchedule", *points))


def rows(root, row, *fields):
    return payload(root, *(tag(row, tags(**values)) for values in fields))


def response(content, noun="AwardSet", code="OK", error=None):
    replay = tag("ReplayDetection", tags(Nonce="1", Created=at(6)))
    header = tag("Header", tags(Verb="reply", Noun=noun), replay, tags(Revision=1, Source="ERCOT"))
    reply = tag("Reply", tags(ReplyCode=code, Error=error))
    return tag("ResponseMessage", header, reply, tag("Payload", content), xmlns=f"{NAMESPACE}/message")


def envelope(content, **more):
    body = tag("soap:Body", response(content, **more))
    return tag("soap:Envelope", body, **{"xmlns:soap": "http://schemas.xmlsoap.org/soap/envelope/"})


def zipped(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def compressed(content, how):
    packed = gzip.compress(content.encode(), mtime=0) if how == "gzip" else zipped({"payload.xml": content})
    return tag("Compressed", base64.encodebytes(packed).decode())

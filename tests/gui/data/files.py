"""Small input files for tests of the window."""

HEADER = "operating_day,hour_ending,qse,resource,determinant,value"
AWARD = "2024-03-05,10,QA,UNIT1,PCRUR,55"
PRICE = "2024-03-05,10,,,MCPCRU,12.5"


def determinants(folder, *rows, name="inputs.csv"):
    path = folder / name
    path.write_text("\n".join([HEADER, *(rows or (AWARD, PRICE)), ""]), encoding="utf-8")
    return path


def payments(window):
    """The Reg-Up day-ahead payments that the window's workspace gives."""
    return window.session.shadow.settle().query("charge == 'PCRUAMT'")["amount"].tolist()

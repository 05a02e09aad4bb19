"""One small file of each format, and a way to read content as a file."""

import io

import openpyxl

from travis.formats import catalogue

TRAVIS = """n 3
V 2
s 200 250
B 310
R 20.5
c 0 0 0 1000 50 50
c 1 45.5 20 47 -79 61
c 2 49 77 96 56 87
c 3 12 100 196 6 8.25
t 0 1 4
t 1 0 inf
"""
TOPTW = """4 10 3 1
0 200
0 40.00 50.00 0.00 0.00 0 0 0 900
1 45.00 68.00 9.00 10.00 1 1 1 112 167
2 15.00 70.00 9.50 30.00 2 2 5 10 25 870
3 42.00 6.00 9.00 10.00 1 1 1 65 146
"""
SOLOMON = """SMALL

VEHICLE
NUMBER     CAPACITY
  2         70

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

    0      0          0          0          0       500          0
    1      30         40         10.5      12       167         9
    2      30         0          30        25       270         9
    3      0          -40        20        65       146         9
"""
CSV = """id,name,demand,ready time,due date,x,y
0,Plant,0,0,900,50,50
1,Café Müller,12.5,10,120,20.25,30
2,North,15,20,90,70,-10.5
3,South,7,30,95,60,80
"""
SAMPLES = {"travis": TRAVIS, "toptw": TOPTW, "solomon": SOLOMON, "csv": CSV}


def reading(folder, content, **options):
    """The file has no ending: only its content can tell the format."""
    path = folder / "file"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return catalogue.read(path, catalogue.ImportOptions(**options))


def said(result):
    return "\n".join(result.notices)


def workbook(**sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(content)
    return content.getvalue()

"""Writes the workbooks in this folder. Needs openpyxl, xlwt and LibreOffice; run it from here.

Each holds one truck and one train. The train leaves at 22:00 every 48 hours, takes 8 hours and has room for 40 TEU.
"""

import subprocess
import tempfile
from pathlib import Path

import openpyxl
import xlwt

HEADER = "id mode from to distance_km travel_h capacity_teu departure_h period_h cost_per_teu note".split()
TRUCK = ["truck", "road", "A & B", "Köln", 500, 7]
TRAIN = ["train", "rail", "A & B", "Köln", 500, 8, 40, 22, 48, 0]


def saved_by_libreoffice():
    """True results of formulas (40, 0 and ""), times, merged cells, a hidden row and sheet, an error and a comment."""
    book = openpyxl.Workbook()
    old = book.active
    old.title = "services"
    old.append(HEADER)
    old.append(["old", "road", "A & B", "Köln", 1, 1])
    old.sheet_state = "hidden"
    sheet = book.create_sheet("Current")
    book.active = 1
    sheet.append(["Timetable"])
    sheet.append([])
    sheet.append(HEADER)
    sheet.append(TRUCK + ['=IF(1>0,"",1)', None, None, None, "=1/0"])
    sheet.append(["train", "rail", None, None, 500, 8 / 24, "=20*2", 22 / 24, 2, "=1-1"])
    for cell, code in [("F5", "h:mm"), ("H5", "h:mm AM/PM"), ("I5", "[h]:mm")]:
        sheet[cell].number_format = code
    sheet.merge_cells("C4:C5")
    sheet.merge_cells("D4:D5")
    sheet.row_dimensions[5].hidden = True
    sheet["A4"].comment = openpyxl.comments.Comment("A remark", "")
    with tempfile.TemporaryDirectory() as scratch:
        source = Path(scratch) / "libreoffice.xlsx"
        book.save(source)
        for extension in ["xlsx", "xls", "ods"]:
            profile = f"-env:UserInstallation={Path(scratch).as_uri()}/profile"
            subprocess.run(["soffice", profile, "--headless", "--convert-to", extension, source], check=True)


def xlwt_sheet(book, name, train):
    sheet = book.add_sheet(name, cell_overwrite_ok=True)
    for row, cells in enumerate([HEADER[:-1], TRUCK, train]):
        for column, value in enumerate(cells):
            sheet.write(row, column, value)
    return sheet


def saved_by_xlwt():
    """A sheet whose capacity is a formula with no result, and one for some built-in time formats."""
    book = xlwt.Workbook()
    xlwt_sheet(book, "formula", TRAIN[:6] + [xlwt.Formula("20*2")] + TRAIN[7:])
    formats = book._Workbook__styles._num_formats
    for number in [20, 32, 46, 55, 75, 79]:
        code = f"built-in {number}"
        formats[code] = number
        xlwt_sheet(book, f"format {number}", TRAIN).write(2, 7, 22 / 24, xlwt.easyxf(num_format_str=code))
    book.save("xlwt.xls")


saved_by_libreoffice()
saved_by_xlwt()

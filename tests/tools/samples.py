"""Small files of the kinds that sparsix recognises but does not read."""

import io
import struct
import subprocess
import tarfile
import zipfile
import zlib
from xml.sax.saxutils import escape

import numpy

SAM = "@HD\tVN:1.6\n@SQ\tSN:c\tLN:12\nr\t4\t*\t0\t0\t*\t*\t0\t0\tACGTTGCA\tIIIIIIII\n"
OPEN_XML = "http://schemas.openxmlformats.org"


def made_by(*call, stdin=b""):
    return subprocess.run(call, input=stdin, capture_output=True, check=True).stdout


def by_samtools(*flags):
    return made_by("samtools", "view", *flags, stdin=SAM.encode())


def tar(members, mode="w"):
    with tarfile.open(fileobj=(saved := io.BytesIO()), mode=mode) as archive:
        for name, content in members.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return saved.getvalue()


def zipped(members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(saved := io.BytesIO(), "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return saved.getvalue()


def seven_zip(members):
    made_by("bsdtar", "--format", "7zip", "-cf", "made.7z", "@-", stdin=tar(members))
    with open("made.7z", "rb") as file:
        return file.read()


def rar4(members):
    """With the members stored. A block is the low half of its CRC, its type, flags and size, and fields."""
    def block(kind, flags, fields=b""):
        body = struct.pack("<BHH", kind, flags, 7 + len(fields)) + fields
        return struct.pack("<H", zlib.crc32(body) & 0xFFFF) + body

    def member(name, data):
        unix, version, stored = 3, 20, 0x30
        fields = struct.pack("<IIBIIBBHI", len(data), len(data), unix, zlib.crc32(data), 0x50210000, version,
                             stored, len(name), 0o100644)
        return block(0x74, 0x8000, fields + name.encode()) + data

    files = b"".join(member(*item) for item in members.items())
    return b"Rar!\x1a\7\0" + block(0x73, 0, bytes(6)) + files + block(0x7B, 0x4000)


def rar5(members):
    """With the members stored. Its numbers take one byte each while they are under 128."""
    def block(fields):
        body = bytes([len(fields)]) + fields
        return struct.pack("<I", zlib.crc32(body)) + body

    def member(name, data):
        file, has_data, has_crc, attributes, stored, windows = 2, 2, 4, 0x20, 0, 0
        fields = struct.pack("<6BI3B", file, has_data, len(data), has_crc, len(data), attributes,
                             zlib.crc32(data), stored, windows, len(name))
        return block(fields + name.encode()) + data

    files = b"".join(member(*item) for item in members.items())
    return b"Rar!\x1a\7\1\0" + block(b"\1\0\0") + files + block(b"\5\0\0")


def npy(array):
    numpy.save(file := io.BytesIO(), array)
    return file.getvalue()


def two_bit(order, name, letters):
    packed = int("".join(str("TCAG".index(base)) for base in letters), 4).to_bytes(len(letters) // 4, "big")
    head = struct.pack(order + "4I", 0x1A412743, 0, 1, 0) + bytes([len(name)]) + name.encode()
    return head + struct.pack(order + "5I", len(head) + 4, len(letters), 0, 0, 0) + packed


def pdf(word):
    page = f"BT /F 12 Tf 9 9 Td ({word}) Tj ET"
    return ("%PDF-1.4\n1 0 obj<</Type/Catalog/Pages 2 0 R>>endobj\n"
            "2 0 obj<</Type/Pages/Kids[3 0 R]/Count 1>>endobj\n"
            "3 0 obj<</Type/Page/Parent 2 0 R/MediaBox[0 0 99 99]"
            "/Contents 4 0 R/Resources<</Font<</F<</Type/Font/Subtype/Type1/BaseFont/Courier>>>>>>>>endobj\n"
            f"4 0 obj<</Length {len(page)}>>stream\n{page}\nendstream endobj\ntrailer<</Root 1 0 R>>")


def docx(first, second):
    """The first paragraph is cut into runs, one of them in a link. The second is in a table, after a tab."""
    def run(text):
        return f'<w:r><w:rPr><w:b/></w:rPr><w:t xml:space="preserve">{escape(text)}</w:t></w:r>'

    stops = '<w:pPr><w:tabs><w:tab w:val="left" w:pos="99"/></w:tabs></w:pPr>'
    body = (f"<w:p>{stops}{run(first[:3])}<w:hyperlink>{run(first[3:])}</w:hyperlink></w:p>"
            f"<w:tbl><w:tr><w:tc><w:p><w:r><w:tab/></w:r>{run(second)}</w:p></w:tc></w:tr></w:tbl>")
    space = f'xmlns:w="{OPEN_XML}/wordprocessingml/2006/main"'
    return zipped({"[Content_Types].xml": "<Types/>",
                   "word/document.xml": f"<w:document {space}><w:body>{body}</w:body></w:document>"})


def xlsx(column):
    space = f'xmlns="{OPEN_XML}/spreadsheetml/2006/main"'
    links = f"{OPEN_XML}/officeDocument/2006/relationships"
    parts = {"workbook": "sheet.main", "worksheets/sheet1": "worksheet", "sharedStrings": "sharedStrings"}
    types = "".join(f'<Override PartName="/xl/{part}.xml" ContentType="application/vnd.openxmlformats-'
                    f'officedocument.spreadsheetml.{kind}+xml"/>' for part, kind in parts.items())
    rows = "".join(f'<row r="{at + 1}"><c r="A{at + 1}" t="s"><v>{at}</v></c></row>'
                   for at in range(len(column)))
    strings = "".join(f"<si><t>{escape(cell)}</t></si>" for cell in column)
    return zipped({
        "[Content_Types].xml": f'<Types xmlns="{OPEN_XML}/package/2006/content-types">{types}</Types>',
        "xl/workbook.xml": f'<workbook {space} xmlns:r="{links}"><sheets>'
                           '<sheet name="one" sheetId="1" r:id="rId1"/></sheets></workbook>',
        "xl/_rels/workbook.xml.rels": f'<Relationships xmlns="{OPEN_XML}/package/2006/relationships">'
                                      f'<Relationship Id="rId1" Type="{links}/worksheet" '
                                      'Target="worksheets/sheet1.xml"/></Relationships>',
        "xl/worksheets/sheet1.xml": f"<worksheet {space}><sheetData>{rows}</sheetData></worksheet>",
        "xl/sharedStrings.xml": f"<sst {space}>{strings}</sst>"})


def open_document(kind, *paragraphs):
    spaces = " ".join(f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
                      for name in ("office", "text"))
    body = "".join(f'<text:p text:style-name="P">{escape(text)}</text:p>' for text in paragraphs)
    return zipped({"mimetype": f"application/vnd.oasis.opendocument.{kind}",
                   "content.xml": f"<office:document-content {spaces}><office:body><office:{kind}>{body}"
                                  f"</office:{kind}></office:body></office:document-content>"},
                  zipfile.ZIP_STORED)

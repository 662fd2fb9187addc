import pytest

from optarch.inputs.decoding import decode, read_bytes
from optarch.inputs.errors import InputError
from tests.inputs.files import notices, write


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_unicode_forms_and_line_ends(encoding):
    assert decode("name\r\nНасос\rGröße\n".encode(encoding), "f") == "name\nНасос\nGröße\n"


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *[(text, "cp1251") for text in ("ПЛК", "ОЗУ DDR4", "Ёмкость", "MTBF, ч", "№ 5", "Вал №2")],
        *[(text, "cp1252") for text in ("Forgé", "Größe", "Válvula", "Öl", "€5", "£5", "Ação")],
    ],
)
def test_one_word_tells_the_code_page(text, encoding):
    with notices() as told:
        assert decode(f"name;cost\n{text};3".encode(encoding), "f") == f"name;cost\n{text};3"
    assert not told


@pytest.mark.parametrize(
    ("text", "encoding"), [("Насос,Клапан", "koi8-r"), ("旧留艰炼", "gbk"), ("à,x", "cp1252")]
)
def test_a_doubtful_code_page_is_told_of(text, encoding):
    with notices() as told:
        decode(text.encode(encoding), "f")
    assert "encoding is unclear" in told[0]


@pytest.mark.parametrize("content", ["Насос\n".encode() + b"\xff", b"name,cost,weight\n\0"])
def test_damaged_text_is_refused_at_its_line(content):
    with pytest.raises(InputError, match="f, line 2"):
        decode(content, "f")


def test_files_that_cannot_be_read(tmp_path):
    path = write(tmp_path, "parts.csv", b"x" * 2_000_001)
    assert len(read_bytes(path, 2_000_001)) == 2_000_001
    with pytest.raises(InputError, match="limit of 2 MB"):
        read_bytes(path, 2_000_000)
    with pytest.raises(InputError, match=r"no such file. Did you mean 'parts.csv'"):
        read_bytes(tmp_path / "prats.csv", 10)
    with pytest.raises(InputError, match=r"folder|cannot be read"):
        read_bytes(tmp_path, 10)

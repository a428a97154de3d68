import pytest

from cspbench.problem.formats.cover_file import read_cover

LABELS = (1, 2, "New York", "a,b")


@pytest.mark.parametrize(
    "text",
    [
        '# who covers whom\n1: 2 "New York"\n\n"a,b": 1\n',
        '1 2 "New York"\n2\n"a,b" 1 1',
        'My sets\nVertex,Covers\n1,2\n1.0,New York\n"a,b",1\n',
        'sep=;\nid;;\r\n1;2;New York\r\n;;\r\n"a,b";1;\r\n',
        '1\t2\tNew York\n"a,b"\t1',
    ],
)
def test_files_as_people_save_them(save, text):
    covers = read_cover(save("cover.txt", text), LABELS, 4)
    assert covers.astype(int).tolist() == [[1, 1, 1, 0], [0, 1, 0, 0], [0, 0, 1, 0], [1, 0, 0, 1]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1: 2\n2: 3", "cover.txt, line 2: '3' is no vertex of the instance"),
        ("9: 8\n1: 2", "cover.txt, line 1: '9' is no vertex of the instance"),
        ("1,2\n#N/A,1", "cover.txt, line 2: '#N/A' is no vertex of the instance"),
        ("1,2\n,1", "cover.txt, line 2: the line must start with the vertex"),
        ("# nothing\n", "cover.txt: there are no cover sets"),
    ],
)
def test_refusals(save, refusal, text, message):
    assert refusal(read_cover, save("cover.txt", text), LABELS, 4).startswith(message)

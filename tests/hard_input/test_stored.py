"""Small files that claim to be large, and text that has changed on the disk."""

import h5py
import pytest

from pilefem import InputError, load_result
from pilefem.mesh.solid.exchange import read_tetrahedra
from pilefem.output.hdf5 import write_result
from tests.output.samples import run_result


def test_a_changed_digit_in_the_stored_case_is_noticed(tmp_path):
    write_result(run_result(), path := tmp_path / "result.h5")
    path.write_bytes(path.read_bytes().replace(b"width = 0.8", b"width = 0.9"))
    with pytest.raises(InputError, match=r"is damaged .*text of /case has changed"):
        load_result(path)


def test_a_dataset_that_claims_more_than_it_holds_is_refused(tmp_path):
    write_result(run_result(), path := tmp_path / "result.h5")
    with h5py.File(path, "r+") as file:
        del file["curve/load"]
        file.create_dataset("curve/load", (10**10,), float, chunks=True)
    with pytest.raises(InputError, match="claims more than it holds"):
        load_result(path)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("tag.msh", "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n1\n2000000000 0 0 0\n$EndNodes\n"),
        ("count.msh", "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 9000000000 1 4\n$EndNodes\n"),
        ("range.inp", "*NODE\n1, 0, 0, 0\n*ELSET, ELSET=A, GENERATE\n1, 5000000000, 1\n"),
    ],
)
def test_a_mesh_cannot_ask_for_a_huge_table(tmp_path, name, text):
    (path := tmp_path / name).write_text(text)
    with pytest.raises(InputError, match="100 million"):
        read_tetrahedra(path)

"""Several pairs at once."""

import flowfields
from footage import contents_of, save


def test_many_threads_write_the_bytes_of_one(program, scene):
    save([scene[i:, 2 * i :][:64, :96] for i in range(20)])
    before, written = flowfields.get_num_threads(), []
    try:
        for threads in (1, 6):
            flowfields.set_num_threads(threads)
            assert (
                program.run(f"in {threads}/out --backward={threads}/back --confidence={threads}/sure")[0] == 0
            )
            written.append([values for _, values in sorted(contents_of(str(threads)).items())])
    finally:
        flowfields.set_num_threads(before)
    assert written[0] == written[1] and len(written[0]) > 3 * 19

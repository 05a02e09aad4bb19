import platform

import psutil
import pytest

from travis.gui.shell import memory


@pytest.mark.skipif(
    platform.libc_ver()[0] != "glibc", reason="other allocators return memory by themselves"
)
def test_freed_memory_goes_back_to_the_system():
    blocks = [b"x" * (40_000 + k % 2) for k in range(2000)]
    kept = blocks[::100]
    del blocks
    before = psutil.Process().memory_info().rss
    memory.give_back()
    assert before - psutil.Process().memory_info().rss > 50 * 2**20 and len(kept) == 20

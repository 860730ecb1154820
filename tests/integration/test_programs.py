"""Real programs in the view."""

from rig import story
from rig.trees import read_tree, write_tree


def test_a_day_of_work_offline(world, any_laptop):
    story.write_program(world, any_laptop.store / "synth", ["wave", "mixer"])
    parcel = world.folder("parcel")
    write_tree(parcel, {f"part-{n % 4}/file-{n}": f"{n}\n" * n for n in range(24)})
    world.shell("tar cf ../parcel.tar .", parcel)
    view, store = any_laptop.add({"notes.txt": "one\n"}).view, any_laptop.store
    any_laptop.leave()

    world.shell("""
        cd synth
        vim.tiny -u NONE -es -c 'set writebackup' -c '%s/return 1/return 5/' -c wq wave.c
        make && test "$(./synth)" = "synth 7"
        git commit -qam Louder && git gc -q --prune=now
        git checkout -qb topic && echo '/* more */' >> mixer.c && git commit -qam More
        cd ..
        sqlite3 notes.db 'PRAGMA journal_mode = WAL; CREATE TABLE t (n);
            INSERT INTO t SELECT value FROM generate_series(1, 5000)'
        sqlite3 notes.db 'DELETE FROM t WHERE n % 2'
        mkdir unpacked && tar xf "$HOME/../parcel.tar" -C unpacked
        rsync -a "$HOME/../parcel/" mirror/ && cp -a mirror copied
        test -z "$(rsync -ain "$HOME/../parcel/" mirror/)"
    """, view)
    any_laptop.come_back()

    assert any_laptop.conflicts() == {}
    assert world.shell("git fsck --full --no-dangling && git log --format=%s", store / "synth") \
        == "More\nLouder\nStart\n"
    assert world.run("sqlite3", store / "notes.db",
                     "PRAGMA integrity_check; SELECT count(*) FROM t").stdout == "ok\n2500\n"
    for name in ("unpacked", "mirror", "copied"):
        assert read_tree(store / name) == read_tree(parcel)


def test_fio_verifies(world, any_laptop):
    view = any_laptop.add({"notes.txt": "one\n"}).view
    world.run("fio", f"--directory={view}", "--size=4m", "--verify=crc32c", "--verify_fatal=1",
              "--rw=randwrite", "--name=plain", "--bsrange=512-64k", "--fsync=64",
              "--name=mapped", "--ioengine=mmap", "--name=direct", "--direct=1")
    any_laptop.sync()


def test_dbench_runs_clean(world, any_laptop):
    view = any_laptop.add({"notes.txt": "one\n"}).view
    told = world.run("dbench", "-D", view, "-t", "3", "2").stdout
    assert "Throughput" in told and "failed" not in told.replace("failed to create barrier", "")
    any_laptop.sync()

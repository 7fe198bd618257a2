"""Times the program on a video beside the library's calls, and the delay from a frame to its flow.

Usage: video.py PROGRAM VIDEO FOLDER

It needs the package flowfields, cv2 and ffmpeg. The flows are written into FOLDER and removed again.
"""

import statistics
import subprocess
import sys
import tempfile
import time

import cv2
import flowfields

ROUNDS = 3


def rate_of_calls(video: str, preset: str) -> tuple[float, int]:
    """Pairs a second without the time of decoding, and the number of pairs."""
    capture, algorithm = cv2.VideoCapture(video), flowfields.FlowFields(preset)
    first, seconds, pairs = capture.read()[1], 0.0, 0
    # The decoder's threads read ahead, so the frames are decoded in batches before the clock starts.
    while frames := [frame for _ in range(50) if (frame := capture.read()[1]) is not None]:
        start = time.perf_counter()
        for second in frames:
            algorithm.calc(first, second)
            first = second
        seconds += time.perf_counter() - start
        pairs += len(frames)
    return pairs / seconds, pairs


def seconds_of_program(program: str, video: str, preset: str, folder: str | None) -> float:
    """From its start to its end. Without a folder, the flows go to the standard output."""
    with tempfile.TemporaryDirectory(dir=folder) as flows:
        start = time.perf_counter()
        command = [program, video, flows if folder else "-", f"--preset={preset}"]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        return time.perf_counter() - start


def delay(program: str, video: str, preset: str) -> float:
    """The median time from the last byte of a frame in a pipe to the last byte of its flow."""
    arguments = [
        "-v",
        "error",
        "-i",
        video,
        "-frames:v",
        "30",
        "-pix_fmt",
        "yuv420p",
        "-f",
        "yuv4mpegpipe",
        "-",
    ]
    header, body = subprocess.check_output(["ffmpeg", *arguments]).split(b"\n", 1)
    width, height = (int(word[1:]) for word in header.split()[1:3])
    size = len(b"FRAME\n") + width * height * 3 // 2
    delays = []
    with subprocess.Popen(
        [program, "-", "-", f"--preset={preset}"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
    ) as run:
        assert run.stdin and run.stdout
        run.stdin.write(header + b"\n" + body[:size])
        for at in range(size, len(body), size):
            run.stdin.write(body[at : at + size])
            run.stdin.flush()
            start = time.perf_counter()
            run.stdout.read(12 + 8 * width * height)
            delays.append(time.perf_counter() - start)
        run.stdin.close()
    return statistics.median(delays)


def main() -> None:
    program, video, folder = sys.argv[1:]
    print(
        f"{'':12}{'calls/s':>10}{'to files':>10}{'x calls':>10}{'to -':>10}{'x calls':>10}{'delay, ms':>11}"
    )
    for preset in ("realtime", "ultrafast"):
        rounds = []
        for _ in range(ROUNDS):
            calls, pairs = rate_of_calls(video, preset)
            files, piped = (pairs / seconds_of_program(program, video, preset, to) for to in (folder, None))
            rounds.append((calls, files, files / calls, piped, piped / calls))
        figures = "".join(f"{statistics.median(column):10.2f}" for column in zip(*rounds))
        print(f"{preset:12}{figures}{1000 * delay(program, video, preset):11.0f}", flush=True)


if __name__ == "__main__":
    main()

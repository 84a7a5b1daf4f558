"""Draws the picture in docs/python.md. Usage: python plot.py OUTPUT.svg"""

import sys

import freqvec as fv
import matplotlib.pyplot as plt
import numpy as np

WINDOW = 41


def noisy_states() -> np.ndarray:
    """A machine's true state, reported wrongly ever more often."""
    rng = np.random.default_rng(3)
    truth = np.repeat([1, 5, 2, 7, 3], 80)
    is_wrong = rng.random(len(truth)) < np.linspace(0, 0.6, len(truth))
    return np.where(is_wrong, rng.integers(0, 10, len(truth)), truth)


if __name__ == "__main__":
    states = noisy_states()
    windows = fv.rolling(states, WINDOW, center=True, min_periods=1)
    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "freqvec"})
    figure, (top, middle, bottom) = plt.subplots(
        3, sharex=True, figsize=(8, 5), height_ratios=[2, 1, 1], layout="constrained"
    )
    top.plot(states, ".", color="darkgray", markersize=4, label="reported")
    top.plot(windows.mode(), drawstyle="steps-mid", label=f"mode of {WINDOW} rows")
    top.set(ylabel="state")
    figure.legend(loc="outside upper center", ncols=2, frameon=False)
    middle.plot(windows.nunique(), drawstyle="steps-mid", color="tab:orange")
    middle.set(ylabel="nunique")
    bottom.plot(windows.entropy(), color="tab:green")
    bottom.set(xlabel="row", ylabel="entropy, bits")
    figure.savefig(sys.argv[1], metadata={"Date": None} if sys.argv[1].endswith("svg") else None)

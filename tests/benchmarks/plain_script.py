"""What an engineer would write instead of `anchorlog vibration`: read, band-pass, 1 s RMS, Welch."""

import sys

import numpy as np
import pandas as pd
from scipy import signal

if __name__ == "__main__":
    table = pd.read_csv(sys.argv[1])
    rate_hz = 1 / table.iloc[:, 0].diff().mean()
    band = signal.butter(2, [0.25, 25], "bandpass", fs=rate_hz, output="sos")
    for name in table.columns[1:]:
        filtered = signal.sosfilt(band, table[name] - table[name].iloc[0])
        rms = np.sqrt(pd.Series(filtered**2).rolling(round(rate_hz)).mean())
        frequency_hz, power = signal.welch(filtered, rate_hz, nperseg=2048)
        print(name, rms.max(), frequency_hz[power.argmax()])

// The siren, and the screen's wake lock. Browsers allow sound only after a press on the page.

const audio = new AudioContext();
const SIREN = makeSiren();
let siren = null;

if (navigator.audioSession) navigator.audioSession.type = "playback"; // past an iPhone's silent switch
for (const gesture of ["pointerdown", "click", "keydown"]) {
  document.addEventListener(gesture, () => audio.resume(), { capture: true });
}

// One second of two shrill tones. It loops in the audio thread, so it sounds even if the page stalls.
function makeSiren() {
  const buffer = audio.createBuffer(1, audio.sampleRate, audio.sampleRate);
  const samples = buffer.getChannelData(0);
  for (let index = 0; index < samples.length; index++) {
    const time_s = index / audio.sampleRate;
    const pitch_hz = time_s % 0.5 < 0.25 ? 1760 : 1320;
    samples[index] = 0.9 * Math.tanh(4 * Math.sin(2 * Math.PI * pitch_hz * time_s));
  }
  return buffer;
}

function play(loop) {
  const source = new AudioBufferSourceNode(audio, { buffer: SIREN, loop });
  source.connect(audio.destination);
  source.start();
  return source;
}

export function setSiren(on) {
  if (on && !siren) siren = play(true);
  if (!on && siren) {
    siren.stop();
    siren = null;
  }
}

export const testSound = () => play(false);
export const soundBlocked = () => audio.state !== "running";
export const onSoundChange = (listener) => audio.addEventListener("statechange", listener);

// A browser grants the lock only to a visible page on this computer, and takes it back when the page is hidden.
export function keepAwake(report) {
  let held = false;
  async function hold() {
    if (held || document.hidden) return;
    held = true;
    try {
      const lock = await navigator.wakeLock.request("screen");
      lock.addEventListener("release", () => report((held = false)));
    } catch {
      held = false;
    }
    report(held);
  }
  document.addEventListener("visibilitychange", hold);
  document.addEventListener("click", hold);
  hold();
}

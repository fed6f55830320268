// metric writes a number to three digits, with k, M, G and so on.
function metric(n) {
  const rounded = Number(n.toPrecision(3)), power = clamp(Math.floor(Math.log10(rounded) / 3), 0, 6);
  return Number((rounded / 1000 ** power).toPrecision(3)) + ["", "k", "M", "G", "T", "P", "E"][power];
}

// decimal writes whole / scale, with only the digits that tell apart numbers a step apart.
function decimal(whole, scale, step) {
  const places = String(scale).length - 1, wanted = clamp(Math.ceil(Math.log10(scale / step) - 1e-9), 0, places);
  const fraction = String(whole % BigInt(scale)).padStart(places, "0").slice(0, wanted).replace(/0+$/, "");
  return whole / BigInt(scale) + (fraction && "." + fraction);
}

// A Clock writes moments for a person. A moment is a number of readings since the run began.
class Clock {
  constructor({ unit, utc, start, length }) {
    Object.assign(this, { unit, utc: utc && unit > 0, start: BigInt(start), length: Math.max(length, 1) });
    // Far from zero, as with a time since boot, the leading digits would say nothing.
    this.relative = !this.utc && Math.abs(Number(start)) > Math.max(1e5, 1000 * length);
  }

  moment(reading) {
    return Number(reading - this.start);
  }

  // when is precise enough to tell apart moments that are a step apart.
  when(moment, step = 1) {
    const whole = (BigInt(Math.round(moment)) + (this.relative ? 0n : this.start)) * BigInt(this.unit || 1);
    const sign = whole < 0n ? "-" : this.relative ? "+" : "", size = whole < 0n ? -whole : whole;
    if (!this.unit) {
      const power = size < 10_000n ? 0 : Math.min(6, Math.floor((String(size).length - 1) / 3));
      return sign + decimal(size, 1000 ** power, step) + ["", "k", "M", "G", "T", "P", "E"][power];
    }
    const MINUTE = 60_000_000_000n, minutes = size / MINUTE, seconds = decimal(size % MINUTE, 1e9, step * this.unit);
    if (this.utc) {
      const two = (text) => String(text).replace(/^\d(?!\d)/, "0$&");
      return [(minutes / 60n) % 24n, minutes % 60n, seconds].map(two).join(":");
    }
    if (minutes) return `${sign}${minutes >= 60n ? `${minutes / 60n}h` : ""}${minutes % 60n}m${seconds}s`;
    const power = size ? Math.min(3, Math.floor((String(size).length - 1) / 3)) : 3;
    return sign + decimal(size, 1000 ** power, step * this.unit) + ["ns", "µs", "ms", "s"][power];
  }

  // lasting writes a length of time to three digits.
  lasting(readings) {
    if (!this.unit || !readings) return metric(readings);
    const ns = Number((readings * this.unit).toPrecision(3));
    const [scale, name] = [[3600e9, "h"], [60e9, "min"], [1e9, "s"], [1e6, "ms"], [1e3, "µs"]].find(([scale]) => ns >= scale) ?? [1, "ns"];
    return Number((ns / scale).toPrecision(3)) + name;
  }

  // ticks returns some round moments, no more than `most`, each with its label.
  ticks(most) {
    const unit = this.unit || 1, least = Math.max(1, this.length / most) * unit, power = 10 ** Math.floor(Math.log10(least));
    const sexagesimal = this.unit && least > 10e9 ? [15, 30, 60, 120, 300, 600, 1800, 3600, 7200, 21600, 43200, 86400].map((s) => s * 1e9) : [];
    const step = Math.ceil([...sexagesimal, power, 2 * power, 5 * power, 10 * power].find((size) => size >= least) / unit);
    const ticks = [], past = this.relative ? 0 : Number(this.start % BigInt(step));
    for (let moment = past > 0 ? step - past : -past; moment <= this.length; moment += step) {
      ticks.push({ moment, label: this.when(moment, step * unit > 1e9 && this.unit ? 1e9 / unit : step) });
    }
    return ticks;
  }

  get title() {
    return this.utc ? "time, UTC" : "time";
  }
}

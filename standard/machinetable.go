package standard

// The figures are from the documents that docs/reference/machines.md names.

// The machines' clocks, which are multiples of the two crystals.
var (
	clockNES       = fscNTSC.Times(6, 1)
	clockNESPAL    = fscPAL.Times(6, 1)
	clockSNESPAL   = fscPAL.Times(24, 5)
	clockSega      = fscNTSC.Times(15, 1)
	clockSegaPAL   = fscPAL.Times(12, 1)
	clockIBM       = fscNTSC.Times(4, 1)
	clockC64       = fscNTSC.Times(16, 7)
	clockC64PAL    = fscPAL.Times(16, 9)
	clockFourFifth = fscPAL.Times(4, 5)
	clockNeoGeo    = fscNTSC.Times(3072, 455)
)

// levelsNES is sync, white and the burst into 75 Ω.
var levelsNES = [3]Volts{(48 - 312) * mV, (1100 - 312) * mV, (524 - 148) * mV}

func full(lines Position) fieldSync     { return fieldSync{FullSync, lines, 0} }
func plainFor(lines Position) fieldSync { return fieldSync{PlainSync, lines, 0} }
func xor(lines Position) fieldSync      { return fieldSync{XORSync, lines, 0} }

func serrated(lines Position, gap Seconds) fieldSync { return fieldSync{SerratedSync, lines, gap} }

// clocks returns the time of so many.
func clocks(n Seconds, clock Rate) Seconds { return n * clock.Period() }

// shortLine takes one dot of four clocks from a line of every second field.
func shortLine(line int64) []Slip {
	return []Slip{{Every: 2 * 262, At: 262 + line - 1, Clocks: -4, InLine: 1364}}
}

var machineTable = []machine{
	{
		name: "nes", summary: "Nintendo NES and Famicom", family: ntsc240p,
		clock: clockNES, clocks: 1364, lines: 262, slips: shortLine(22),
		sync: clocks(100, clockNES), fieldSync: serrated(3, clocks(92, clockNES)),
		burstStart: clocks(116, clockNES), burstCycles: 10, levels: levelsNES,
		unconfirmed: "no set-up",
	},
	{
		name: "nes-pal", summary: "Nintendo NES, PAL", family: pal288p,
		clock: clockNESPAL, clocks: 1705, lines: 312,
		sync: clocks(125, clockNESPAL), fieldSync: serrated(3, clocks(105, clockNESPAL)),
		burstStart: clocks(145, clockNESPAL), burstCycles: 12.5, burstPhase: 120, levels: levelsNES,
		unconfirmed: "levels",
	},
	{
		name: "snes", summary: "Super Nintendo", family: ntsc240p,
		clock: clockNES, clocks: 1364, lines: 262, slips: shortLine(262),
		sync: 4.7 * us, fieldSync: serrated(3, 4.7*us), burstStart: 5.4 * us, burstCycles: 10,
		unconfirmed: "line sync, field sync, burst, levels",
	},
	{
		name: "snes-pal", summary: "Super Nintendo, PAL", family: pal288p,
		clock: clockSNESPAL, clocks: 1364, lines: 312,
		sync: 4.7 * us, fieldSync: serrated(3, 4.7*us), burstStart: 5.4 * us, burstCycles: 10,
		unconfirmed: "line sync, field sync, burst, levels",
	},
	{
		name: "mega-drive", summary: "Sega Mega Drive and Genesis, with 320 dots", family: ntsc240p,
		clock: clockSega, clocks: 3420, lines: 262,
		sync: clocks(313, clockSega), equalising: 2.92 * us, fieldSync: full(3), burstStart: 6.4 * us, burstCycles: 9,
		unconfirmed: "burst, levels",
	},
	{
		name: "mega-drive-pal", summary: "Sega Mega Drive, PAL, with 320 dots", family: pal288p,
		clock: clockSegaPAL, clocks: 3420, lines: 313,
		sync: clocks(313, clockSegaPAL), equalising: 2.95 * us, fieldSync: full(3),
		burstStart: 6.5 * us, burstCycles: 10,
		unconfirmed: "burst, levels",
	},
	{
		name: "master-system", summary: "Sega Master System", family: ntsc240p,
		clock: clockSega, clocks: 3420, lines: 262,
		sync: clocks(260, clockSega), fieldSync: plainFor(3), burstStart: 5.4 * us, burstCycles: 9 + 1.0/3,
		unconfirmed: "field sync, start of burst, levels",
	},
	{
		name: "master-system-pal", summary: "Sega Master System, PAL", family: pal288p,
		clock: clockSegaPAL, clocks: 3420, lines: 313,
		sync: clocks(260, clockSegaPAL), fieldSync: plainFor(3), burstStart: 5.45 * us, burstCycles: 11 + 2.0/3,
		unconfirmed: "field sync, burst, levels",
	},
	{
		name: "atari-2600", summary: "Atari 2600", family: ntsc240p,
		clock: fscNTSC, clocks: 228, lines: 262, anyLines: true,
		sync: clocks(16, fscNTSC), fieldSync: xor(3), burstStart: clocks(16, fscNTSC), burstCycles: 16,
		unconfirmed: "lines, field sync, length of burst, levels",
	},
	{
		name: "atari-2600-pal", summary: "Atari 2600, PAL", family: pal288p,
		clock: clockFourFifth, clocks: 228, lines: 312, anyLines: true,
		sync: clocks(16, clockFourFifth), fieldSync: xor(3), burstStart: clocks(16, clockFourFifth), burstCycles: 20,
		unconfirmed: "clock, lines, field sync, length of burst, levels",
	},
	{
		name: "apple-2", summary: "Apple IIe, in its graphics modes", family: ntsc240p,
		clock: clockIBM, clocks: 912, lines: 262,
		sync: clocks(56, clockIBM), fieldSync: serrated(4, 8.9*us), burstStart: clocks(56, clockIBM), burstCycles: 14,
		unconfirmed: "levels",
	},
	{
		name: "cga", summary: "IBM Color Graphics Adapter, with 40 columns", family: ntsc240p,
		clock: clockIBM, clocks: 912, lines: 262,
		sync: clocks(64, clockIBM), fieldSync: xor(3), burstStart: clocks(80, clockIBM), burstCycles: 8,
		levels:      [3]Volts{-230 * mV, 770 * mV, 220 * mV},
		pedestal:    Pedestal{clocks(80, clockIBM), clocks(112, clockIBM), 110 * mV},
		unconfirmed: "levels",
	},
	{
		name: "c64", summary: "Commodore 64, with the 6567R8", family: ntsc240p,
		clock: clockC64, clocks: 520, lines: 263,
		sync: 4.77 * us, fieldSync: full(3), burstStart: 5.3 * us, burstCycles: 14,
		unconfirmed: "line sync, field sync, length of burst, levels",
	},
	{
		name: "c64-pal", summary: "Commodore 64, PAL, with the 6569", family: pal288p,
		clock: clockC64PAL, clocks: 504, lines: 312,
		sync: 4.82 * us, fieldSync: full(3), burstStart: 5.3 * us, burstCycles: 15,
		unconfirmed: "line sync, field sync, length of burst, levels",
	},
	{
		name: "zx-spectrum", summary: "Sinclair ZX Spectrum 48K, PAL", family: pal288p,
		clock: NewRate(3_500_000, 1), clocks: 224, lines: 312,
		sync: 4.57 * us, fieldSync: plainFor(4), burstStart: 5.7 * us, burstCycles: 11,
		unconfirmed: "line sync, field sync, burst, levels",
	},
	{
		name: "zx-spectrum-128", summary: "Sinclair ZX Spectrum 128K, PAL", family: pal288p,
		clock: clockFourFifth, clocks: 228, lines: 311,
		sync: 4.57 * us, fieldSync: plainFor(4), burstStart: 5.7 * us, burstCycles: 11,
		unconfirmed: "line sync, field sync, burst, levels",
	},
	{
		name: "zx81", summary: "Sinclair ZX81 at 50 Hz, without colour or back porch", family: pal288p,
		clock: NewRate(3_250_000, 1), clocks: 207, lines: 310, anyLines: true,
		sync: 16 / 3.25 * us, fieldSync: plainFor(6), pedestal: Pedestal{16 / 3.25 * us, 10.5 * us, 700 * mV},
		unconfirmed: "lines, length of field sync, levels",
	},
	{
		name: "amiga", summary: "Commodore Amiga, with long and short lines", family: ntsc240p,
		clock: fscNTSC.Times(2, 1), clocks: 455, lines: 263,
		slips: []Slip{{Every: 2, At: 0, Clocks: -1, InLine: 455}, {Every: 2, At: 1, Clocks: +1, InLine: 455}},
		sync:  clocks(17, fscNTSC), fieldSync: full(3), burstStart: 5.6 * us, burstCycles: 9,
		unconfirmed: "clock, field sync, burst, levels",
	},
	{
		name: "amiga-pal", summary: "Commodore Amiga, PAL", family: pal288p,
		clock: clockFourFifth, clocks: 227, lines: 313,
		sync: clocks(17, clockFourFifth), fieldSync: full(2.5), burstStart: 5.6 * us, burstCycles: 9,
		unconfirmed: "clock, field sync, burst, levels",
	},
	{
		name: "playstation", summary: "Sony PlayStation", family: ntsc240p,
		clock: clockSega.Times(2, 1), clocks: 6825, lines: 263,
		sync: 4.7 * us, fieldSync: full(3), burstStart: 5.3 * us, burstCycles: 9,
		unconfirmed: "line sync, field sync, burst, levels",
	},
	{
		name: "playstation-pal", summary: "Sony PlayStation, PAL", family: pal288p,
		clock: clockSegaPAL, clocks: 3405, lines: 314,
		sync: 4.7 * us, fieldSync: full(2.5), burstStart: 5.6 * us, burstCycles: 10,
		unconfirmed: "line sync, field sync, burst, levels",
	},
	{
		name: "neo-geo", summary: "SNK Neo Geo AES", family: ntsc240p,
		clock: clockNeoGeo, clocks: 1536, lines: 264,
		sync: clocks(112, clockNeoGeo), fieldSync: xor(8), burstStart: 5.3 * us, burstCycles: 9,
		unconfirmed: "burst, levels",
	},
	{
		name: "neo-geo-pal", summary: "SNK Neo Geo AES, PAL", family: pal288p,
		clock: clockNeoGeo, clocks: 1536, lines: 312,
		sync: clocks(112, clockNeoGeo), fieldSync: xor(8), burstStart: 5.6 * us, burstCycles: 10,
		unconfirmed: "clock, burst, levels",
	},
}

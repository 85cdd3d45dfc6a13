package standard

// Machine is what a games console or a home computer has beyond the figures of a standard.
type Machine struct {
	// Unconfirmed names the figures that rest on no document of the hardware. They are
	// an emulator's, a replica's, or what is usual.
	Unconfirmed string
	// ProgramSetsLines is true if the number of lines is only a usual one.
	ProgramSetsLines bool
	// Pedestal lifts a part of the back porch on every line that has line sync.
	Pedestal Pedestal
}

// Pedestal is a level between two times after 0H.
type Pedestal struct {
	From, To Seconds
	Level    Volts
}

// Machines returns the signals of consoles and home computers. They model the timing and
// the levels, and can show any picture: no graphics chip is modelled. The caller owns the result.
func Machines() []Standard {
	machines := make([]Standard, len(machineTable))
	for i, row := range machineTable {
		machines[i] = row.standard()
	}
	return machines
}

// machine is a row of the table.
type machine struct {
	name, summary string
	family        func(name, summary string) Standard
	// A line lasts so many clocks. The subcarrier is always its family's crystal.
	clock    Rate
	clocks   int64
	lines    int
	anyLines bool // that its program asks for
	slips    []Slip

	sync       Seconds
	equalising Seconds // 0 for the usual width
	fieldSync  fieldSync

	burstStart  Seconds
	burstCycles float64 // 0 without colour
	burstPhase  Degrees // 0 for the usual one
	// levels is sync, white and the burst, or zero for the usual ones.
	levels   [3]Volts
	pedestal Pedestal

	unconfirmed string
}

type fieldSync struct {
	kind  SyncKind
	lines Position
	gap   Seconds
}

func (m machine) standard() Standard {
	s := m.family(m.name, m.summary)
	s.Machine = &Machine{Unconfirmed: m.unconfirmed, ProgramSetsLines: m.anyLines, Pedestal: m.pedestal}
	s.Raster = m.raster(s.Raster)
	q, usual := s.QAM, s.QAM.BurstAmplitude/s.Levels.White
	if m.levels != [3]Volts{} {
		s.Levels.Sync, s.Levels.White, q.BurstAmplitude = m.levels[0], m.levels[1], m.levels[2]
		q.ChromaBoost = float64(q.BurstAmplitude/s.Levels.White/usual) - 1
	}
	if m.burstCycles == 0 {
		s.QAM, s.DefaultRate = nil, clock601
		return s
	}
	// The lines are counted down from the crystal, so it needs no loop to keep in step.
	q.Subcarrier = Subcarrier{Frequency: q.Subcarrier.Frequency, ZeroLine: 1}
	q.BurstStart, q.BurstCycles = m.burstStart, int(m.burstCycles)
	q.BurstFraction = m.burstCycles - float64(q.BurstCycles)
	if m.burstPhase != 0 {
		q.BurstPhase = m.burstPhase
	}
	var blanked Lines
	for _, run := range s.Raster.FieldSync {
		blanked = append(blanked, LineRange{int(run.First), int(run.Last)})
	}
	q.BurstBlanking = []Lines{blanked}
	return s
}

// raster changes the raster of the machine's family. The picture keeps its place after
// field sync and its time in the line, as a television sees them.
func (m machine) raster(r Raster) Raster {
	const usualEqualising = 3 // lines on either side of field sync
	period, start := r.LineRate.Period(), r.FieldSyncAt(0)
	r.Lines, r.LineRate, r.Slips = m.lines, m.clock.Times(1, m.clocks), append([]Slip(nil), m.slips...)
	r.FrontPorch = max(r.FrontPorch+r.LineRate.Period()-period, r.FrontPorch)
	r.SyncWidth, r.BroadWidth = m.sync, r.LineRate.Period()/2-m.sync
	if m.equalising != 0 {
		r.EqualisingWidth = m.equalising
	}
	f := m.fieldSync
	r.SyncKind, r.SyncGap = f.kind, f.gap
	r.FieldSync = []PulseRun{{Broad, start, start + f.lines - 0.5}}
	if f.kind == FullSync {
		before := start - usualEqualising
		if before < 1 {
			before += Position(r.Lines)
		}
		after := start + f.lines
		r.FieldSync = append(r.FieldSync,
			PulseRun{Equalising, before, before + usualEqualising - 0.5},
			PulseRun{Equalising, after, after + f.lines - 0.5})
	}
	return r
}

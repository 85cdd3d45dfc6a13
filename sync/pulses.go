package sync

import "github.com/cvbsgen/cvbsgen/standard"

// halves holds the pulses in the two halves of a line, and in the half before and the half after.
type halves [4]standard.Pulse

// pulseAt returns the pulse that begins so many half lines after the start of a frame, or before it.
func pulseAt(r standard.Raster, half int64) standard.Pulse {
	frame := 2 * int64(r.Lines)
	return r.PulseAt(standard.Position((half%frame+frame)%frame)/2 + 1)
}

// gates returns them as [Line.Pulses].
func (h halves) gates(r standard.Raster) [3]Gate {
	before, gates := h.gate(r, -1), [3]Gate{h.gate(r, 0), h.gate(r, 1), h.gate(r, 2)}
	if gates[0].Opens() && gates[0].To == gates[1].From {
		gates[0], gates[1] = Gate{}, Gate{gates[0].From, gates[1].To}
	}
	// A pulse that lasts until 0H has its edge in this line too.
	switch {
	case !before.Opens() || before.To < 0:
	case gates[0].Opens() && gates[0].From == 0:
		gates[0].From = before.From
	case gates[0].Opens():
		gates[0], gates[1] = before, gates[0] // the second half has nothing
	default:
		gates[0] = before
	}
	return gates
}

// gate returns the time for which sync is down in a half line, counted from 0H.
func (h halves) gate(r standard.Raster, half int) Gate {
	pulse, length := h[half+1], r.LineRate.Period()/2
	from, atZeroH := standard.Seconds(half)*length, half%2 == 0
	to := standard.Seconds(half+1) * length
	switch {
	case pulse == standard.NoPulse:
		return Gate{}
	case pulse != standard.Broad || r.SyncKind == standard.FullSync:
		return Gate{from, from + r.Width(pulse)}
	case r.SyncKind == standard.SerratedSync && !atZeroH:
		return Gate{from, to - r.SyncGap}
	case r.SyncKind == standard.XORSync && atZeroH:
		return Gate{from + r.SyncWidth, to}
	default:
		return Gate{from, to}
	}
}

package caption

import (
	"cmp"
	"slices"
)

// frames returns how long a code takes to send.
func (c code) frames() int64 {
	if c.isControl() {
		return 2
	}
	return 1
}

func (t *Track) send(frame int64, c code) {
	for i := range c.frames() {
		t.words = append(t.words, word{frame + i, c.withParity()})
	}
}

// startsBefore returns the frames in which to send a script so that it ends just
// before a frame, and leaves room for an erasure.
func (s script) startsBefore(frame, erasure int64) []int64 {
	starts := make([]int64, len(s))
	for i, c := range slices.Backward(s) {
		frame -= c.frames()
		if frame < erasure+eraseShown.frames() && frame+c.frames() > erasure {
			frame = erasure - c.frames()
		}
		starts[i] = frame
	}
	return starts
}

// never is the frame of an erasure that is not needed.
const never = -1 << 62

// fit returns the first frame from due at which a script can be shown, when it is sent from the
// frame free on; the frames for its codes; and the erasure of the one before, unless it replaces that.
func (s script) fit(due, free, erasure int64) (show int64, starts []int64, erase int64) {
	for show = max(due, free); ; show += free - starts[0] {
		erase = erasure
		if erasure+eraseShown.frames() > show {
			erase = never
		}
		starts = s.startsBefore(show, erase)
		if starts[0] >= free {
			return show, starts, erase
		}
	}
}

// popOn loads each subtitle while the one before is shown, so that it appears on its
// very frame. At two characters a frame there may not be time; then it is late. So that the
// delay cannot grow without end, a very late one is left out if its time has passed.
func (r *reader) popOn(displays []display) *Track {
	const noticeable, tooLate = 3, 5 * second
	t, free, erasure := new(Track), int64(0), int64(never)
	for _, d := range displays {
		if free-d.from > tooLate && free > d.to {
			r.Flawf(d.line(), "the subtitle is left out to catch up: captions carry only 60 characters a second")
			continue
		}
		load := r.load(d)
		show, starts, erase := load.fit(d.from, free, erasure)
		if show-d.from > noticeable {
			r.Flawf(d.line(), "the subtitle is %.1f s late: captions carry only 60 characters a second",
				inSeconds(show-d.from))
		}
		if erase != never {
			t.send(erase, eraseShown)
		}
		for i, each := range load {
			t.send(starts[i], each)
		}
		t.send(show, endOfCaption)
		// A late one keeps its length, unless the next is due.
		free = show + endOfCaption.frames()
		erasure = max(d.to+show-d.from, free)
	}
	t.send(erasure, eraseShown)
	slices.SortFunc(t.words, func(a, b word) int { return cmp.Compare(a.frame, b.frame) })
	return t
}

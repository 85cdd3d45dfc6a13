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
		if frame -= c.frames(); frame < erasure+eraseShown.frames() && frame+c.frames() > erasure {
			frame = erasure - c.frames()
		}
		starts[i] = frame
	}
	return starts
}

// popOn loads each subtitle while the one before is shown, so that it appears on its
// very frame. At two characters a frame there may not be time; then it is late.
func (r *reader) popOn(cues []cue) (*Track, error) {
	const never, noticeable = -1 << 62, 3
	t, free, erasure := new(Track), int64(0), int64(never)
	for _, c := range cues {
		load, err := r.load(c)
		if err != nil {
			return nil, err
		} else if load == nil {
			continue
		}
		show := max(c.from, free)
		var starts []int64
		for ; ; show += free - starts[0] {
			if erasure+eraseShown.frames() > show {
				erasure = never // the new one replaces it
			}
			if starts = load.startsBefore(show, erasure); starts[0] >= free {
				break
			}
		}
		if show-c.from > noticeable {
			r.warnOnce("late", c.line, "the subtitle is %.1f s late, as others may be: captions carry only 60 characters a second", float64(show-c.from)*float64(frameRate.Period()))
		}
		if erasure != never {
			t.send(erasure, eraseShown)
		}
		for i, each := range load {
			t.send(starts[i], each)
		}
		t.send(show, endOfCaption)
		// A late one keeps its length, unless the next is due.
		free = show + endOfCaption.frames()
		erasure = max(c.to+show-c.from, free)
	}
	if erasure != never {
		t.send(erasure, eraseShown)
	}
	slices.SortFunc(t.words, func(a, b word) int { return cmp.Compare(a.frame, b.frame) })
	return t, nil
}

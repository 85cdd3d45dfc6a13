package ffmpeg

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/cvbsgen/cvbsgen/standard"
)

// timeline follows the packets of the video and the sound, and turns their time stamps
// into times that run on.
//
// In Ogg, and in MPEG transport and program streams, time may jump, as where files were joined. ffmpeg
// can mend that, but takes the last packet of one part for the first of the next if the
// part is under ten seconds long, and then leaves a gap of that length. So it is told to
// leave the stamps alone. The processes for picture and sound see the same packets in
// the same order, and so arrive at the same times.
type timeline struct {
	mayJump      bool
	gapless      bool // the sound has no gaps, so its packets are not followed
	video, sound packets
	latest       standard.Seconds // the offset of the newest part
}

// packets follows one stream.
type packets struct {
	tick standard.Seconds
	// runs holds the runs from which frames are still to come; the first may have had some.
	runs      []run
	lastFrame standard.Seconds // its stamp

	begun            bool
	decoded, lasting standard.Seconds // of the latest packet
	// last is the packet that is shown last, with its offset applied.
	last Span
}

// run is a range of stamps without a jump.
type run struct{ from, to, offset standard.Seconds }

const (
	// A stream that strays by less than these has not jumped.
	backwardLeeway, forwardLeeway standard.Seconds = 0.1, 0.5
	// longestGap is the most that both streams may be silent for, as ffmpeg reckons too.
	longestGap standard.Seconds = 10
	// longestOverlap is how far a part may reach back into a stream of the last.
	longestOverlap standard.Seconds = 1
)

func newTimeline(j Job) *timeline {
	t := &timeline{mayJump: j.mayJump, gapless: j.gapless}
	start := standard.Seconds(math.Inf(1))
	if j.Video != nil {
		t.video.tick, start = j.Video.tick, j.Video.start
	}
	if j.Track != nil {
		t.sound.tick, start = j.Track.stream.tick(), min(start, j.Track.stream.start())
	}
	if t.mayJump && !math.IsInf(float64(start), 0) {
		t.latest = -start
	}
	t.video.runs, t.sound.runs = []run{{offset: t.latest}}, []run{{offset: t.latest}}
	return t
}

// packetLine is one that -debug_ts prints. Versions before 5.1 leave out the duration.
var packetLine = regexp.MustCompile(`type:(video|audio) pkt_pts:(\S+) \S+ pkt_dts:(\S+) \S+(?: duration:(\d+))?`)

func (t *timeline) parse(line string) {
	_, line, found := strings.Cut(line, "demuxer+ffmpeg ->")
	if !found {
		return
	}
	m := packetLine.FindStringSubmatch(line)
	if m == nil || m[1] == "audio" && t.gapless {
		return
	}
	own, other := &t.video, &t.sound
	if m[1] == "audio" {
		own, other = other, own
	}
	shown, hasPTS := own.stamp(m[2])
	decoded, hasDTS := own.stamp(m[3])
	lasting, _ := own.stamp(m[4])
	switch {
	case hasPTS && hasDTS:
		t.add(own, other, shown, decoded, lasting)
	case hasPTS:
		t.add(own, other, shown, shown, lasting)
	case hasDTS:
		t.add(own, other, decoded, decoded, lasting)
	}
}

func (p *packets) stamp(ticks string) (_ standard.Seconds, known bool) {
	n, err := strconv.ParseInt(ticks, 10, 64)
	return standard.Seconds(n) * p.tick, err == nil
}

func (p *packets) newest() *run { return &p.runs[len(p.runs)-1] }

// due returns the time at which the next packet would follow on.
func (p *packets) due() standard.Seconds {
	if !p.begun {
		return 0
	}
	return p.decoded + p.lasting + p.newest().offset
}

// add takes a packet's stamps, and its duration or 0.
func (t *timeline) add(own, other *packets, shown, decoded, lasting standard.Seconds) {
	step := decoded - own.decoded
	late := decoded + own.newest().offset - own.due()
	switch {
	case t.mayJump && (late < -backwardLeeway && own.begun || late > forwardLeeway || late < -longestGap):
		own.begin(run{decoded, decoded, t.offsetFor(own, other, decoded)})
	case !own.begun:
		own.begin(run{decoded, decoded, own.newest().offset})
	case step > 0:
		own.lasting = min(step, backwardLeeway) // so that the packet after a sparse one is no jump
	}
	if lasting > 0 {
		own.lasting = lasting
	}
	r := own.newest()
	own.begun, own.decoded, r.to = true, decoded, max(r.to, shown)
	if start := shown + r.offset; start >= own.last.Start {
		own.last = Span{start, start + lasting}
	}
}

// offsetFor returns the offset of a stream that has jumped. It may only have paused, or be
// following the other into the newest part. If not, it begins a new part.
func (t *timeline) offsetFor(own, other *packets, decoded standard.Seconds) standard.Seconds {
	earliest := own.due() - longestOverlap
	if t.latest == own.newest().offset {
		earliest = own.due()
	}
	if at := decoded + t.latest; at < earliest || at > max(own.due(), other.due())+longestGap {
		t.latest = max(own.due(), other.due()-forwardLeeway) - decoded
	}
	return t.latest
}

// begin starts a run. A stream that is copied and not decoded never uses its runs up.
func (p *packets) begin(r run) {
	const kept = 64
	switch newest := p.newest(); {
	case !p.begun:
		*newest, p.lastFrame = r, r.from
	case r.offset != newest.offset:
		p.runs = append(p.runs[max(len(p.runs)-kept, 0):], r)
	}
}

// time returns the time of the stream's next decoded frame, given its stamp. A stamp that
// no packet bears out is not believed: ffmpeg gives a wild one where a sample rate changes.
func (p *packets) time(stamp standard.Seconds) (_ standard.Seconds, believed bool) {
	for i, r := range p.runs {
		goesBack := i == 0 && len(p.runs) > 1 && stamp < p.lastFrame-backwardLeeway
		if !p.begun || !goesBack && r.from-forwardLeeway <= stamp && stamp <= r.to+forwardLeeway {
			p.runs, p.lastFrame = p.runs[i:], stamp
			return stamp + r.offset, true
		}
	}
	return 0, false
}

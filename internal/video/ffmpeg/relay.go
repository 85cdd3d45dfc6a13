package ffmpeg

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"
)

// networkProtocols are all that a URL may lead to, whatever redirection or playlist its server sends.
const networkProtocols = "http,https,httpproxy,tls,tcp,udp,rtp,srtp,rtmp,rtmps,srt,crypto"

// Relay is a running ffmpeg that copies a URL, a camera or a screen into a stream, without decoding
// it. Picture and sound each have a process of their own, and most such sources can be opened only once.
type Relay struct {
	*process
	stream io.Reader
	stop   context.CancelFunc
	exit   func() error
	// Began is when the source was opened.
	Began time.Time

	endless, undescribed atomic.Bool
	described            chan struct{} // gets a value once the log has said all that it will of the source
}

// OpenRelay waits for the first bytes of a source. allTracks asks for every track of sound, and
// not only the usual one. The caller closes the relay.
func OpenRelay(ctx context.Context, source string, allTracks bool) (r *Relay, err error) {
	// A short look adds least delay, but may end before the first key frame.
	for _, look := range []time.Duration{time.Second, 10 * time.Second} {
		if r, err = startRelay(ctx, source, look, allTracks); !errors.Is(err, errUndescribed) {
			break
		}
	}
	return r, err
}

var errUndescribed = errors.New("ffmpeg found no key frame in it; check that it is sending video")

func startRelay(ctx context.Context, source string, look time.Duration, allTracks bool) (_ *Relay, err error) {
	const opening = 20 * time.Second
	r := &Relay{Began: time.Now(), described: make(chan struct{}, 1)}
	ctx, r.stop = context.WithCancel(ctx)
	before, address := sourceArguments(source)
	before = append(before, "-nostdin", "-nostats", "-loglevel", "repeat+level+info",
		"-analyzeduration", fmt.Sprint(look.Microseconds()))
	after := strings.Fields("-sn -dn -c copy -max_interleave_delta 100000 -flush_packets 1 -f nut -write_index 0 -")
	if allTracks {
		after = slices.Concat(strings.Fields("-map 0:v:0? -map 0:a?"), after)
	}
	var stream io.Reader
	if r.process, err = newProcess(ctx, "ffmpeg", before, Input{address: address}, after...); err == nil {
		r.log.each = r.note
		if stream, err = r.StdoutPipe(); err == nil {
			err = r.Start()
		}
	}
	if err != nil {
		r.stop()
		return nil, err
	}
	r.exit = sync.OnceValue(r.Wait)
	timeout := time.AfterFunc(opening, r.stop)
	first := make([]byte, 1)
	_, err = io.ReadFull(stream, first)
	if r.stream = io.MultiReader(bytes.NewReader(first), stream); timeout.Stop() && err == nil {
		select { // the log comes through another pipe
		case <-r.described:
		case <-time.After(time.Second):
		}
		return r, nil
	}
	_ = r.Close() // it cannot fail
	if r.undescribed.Load() {
		return nil, errUndescribed
	}
	return nil, fmt.Errorf("ffmpeg cannot open it (%s); check its name, and that it is sending",
		r.log.complaint("nothing came"))
}

// note takes a line of the log.
func (r *Relay) note(line string) {
	switch {
	case strings.Contains(line, "Duration: N/A"):
		r.endless.Store(true)
	case strings.Contains(line, "Could not find codec parameters") && strings.Contains(line, "Video"):
		r.undescribed.Store(true)
	case strings.Contains(line, "Output #0") && len(r.described) == 0:
		r.described <- struct{}{}
	}
}

// sourceArguments returns ffmpeg's options and its name for a source.
func sourceArguments(source string) (options []string, address string) {
	const silence = 5 * time.Second // after which a connection counts as lost
	if strings.Contains(source, "://") {
		scheme, rest, _ := strings.Cut(source, "://")
		options = []string{"-protocol_whitelist", networkProtocols}
		switch scheme = strings.ToLower(scheme); scheme {
		case "rtsp", "rtsps": // its option means another thing before ffmpeg 5
		case "udp":
			options = append(options, "-timeout", fmt.Sprint(silence.Microseconds()))
		default:
			options = append(options, "-rw_timeout", fmt.Sprint(silence.Microseconds()))
		}
		return options, scheme + "://" + rest
	}
	kind, which, _ := strings.Cut(source, ":")
	if kind != "camera" && kind != "screen" {
		kind, which = "camera", source
	}
	device := captureDevices[runtime.GOOS][kind]
	if device.format == "" {
		device = captureDevices["linux"][kind]
	}
	return strings.Fields("-f " + device.format), device.prefix + cmp.Or(which, os.ExpandEnv(device.usual))
}

// captureDevices holds ffmpeg's input device for a camera and for a screen on each system.
var captureDevices = map[string]map[string]struct{ format, prefix, usual string }{
	"linux": {
		"camera": {"v4l2", "", "/dev/video0"},
		"screen": {"x11grab -framerate 25", "", "$DISPLAY"},
	},
	"darwin": {
		"camera": {"avfoundation -framerate 30", "", "default"},
		"screen": {"avfoundation -framerate 25", "", "Capture screen 0"},
	},
	"windows": {
		"camera": {"dshow", "video=", ""},
		"screen": {"gdigrab -framerate 25", "", "desktop"},
	},
}

// Endless reports whether the source has no length, as a live one has none.
func (r *Relay) Endless() bool { return r.endless.Load() }

// Read returns an error, and not io.EOF, if the source has broken off.
func (r *Relay) Read(p []byte) (int, error) {
	n, err := r.stream.Read(p)
	if errors.Is(err, io.EOF) && failed(r.exit()) {
		err = fmt.Errorf("it broke off (%s); check the source and the network", r.log.complaint("ffmpeg stopped"))
	}
	return n, err
}

// Close stops ffmpeg. Another goroutine may be reading from it.
func (r *Relay) Close() error {
	r.stop()
	_ = r.exit() // it has been killed, or its end has been reported
	return nil
}

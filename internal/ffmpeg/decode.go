package ffmpeg

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"

	"github.com/cvbsgen/cvbsgen/internal/y4m"
)

// Decoder is a running ffmpeg, whose output is the video turned upright and at
// a constant frame rate.
type Decoder struct {
	Reader *y4m.Reader

	process  *process
	stop     context.CancelFunc
	pipe     io.Reader
	duration float64
	exit     func() error // waits for the process, once
}

// filters leaves all scaling to the caller but for very large pictures, which
// ffmpeg brings down faster, to twice what a raster can show.
func filters(info Info) string {
	scale := "scale=w='min(iw,1440)':h='min(ih,1152)':interl=-1:out_range=tv:flags=bicubic+accurate_rnd"
	if info.RGB {
		scale += ":out_color_matrix=bt601"
	}
	formats := []string{"yuv420p", "yuv422p", "yuv444p", "yuv420p10le", "yuv422p10le", "yuv444p10le", "yuv444p16le"}
	return scale + ",format=" + strings.Join(formats, "|")
}

// Decode starts ffmpeg and waits for its first frame. The caller closes the decoder.
func Decode(ctx context.Context, in Input, info Info) (*Decoder, error) {
	d := &Decoder{duration: info.Duration}
	ctx, d.stop = context.WithCancel(ctx)
	if err := d.start(ctx, in, info); err != nil {
		d.stop()
		return nil, err
	}
	reader, err := y4m.NewReader(d)
	if err != nil {
		return nil, errors.Join(err, d.Close())
	}
	d.Reader = reader
	return d, nil
}

func (d *Decoder) start(ctx context.Context, in Input, info Info) (err error) {
	args := []string{"-nostdin", "-map", "0:V:0", "-vf", filters(info), "-strict", "-1", "-f", "yuv4mpegpipe", "-"}
	if info.MoreStreams {
		args = append(args, bothStreams...)
	}
	if d.process, err = newProcess(ctx, "ffmpeg", in, args...); err == nil {
		d.pipe, d.exit, err = d.process.start()
	}
	return err
}

// Read reads ffmpeg's output. At the end of it, a failure of ffmpeg takes the
// place of io.EOF.
func (d *Decoder) Read(p []byte) (int, error) {
	n, err := d.pipe.Read(p)
	if errors.Is(err, io.EOF) || errors.Is(err, fs.ErrClosed) {
		err = d.wait()
	}
	return n, err
}

// wait takes a video for truncated if ffmpeg both complained and came up
// short, since ffmpeg itself calls that a success.
func (d *Decoder) wait() error {
	if err := d.process.failure(d.exit()); err != nil {
		return err
	}
	if d.Reader == nil {
		return fmt.Errorf("ffmpeg found no frames in it (%s); check that it is a whole video", d.process.complaint("it is empty"))
	}
	const slack = 3 // frames
	played := float64(d.Reader.FramesRead()+slack) / d.Reader.Header.FrameRate.Value()
	if len(d.process.log) > 0 && played < 0.98*d.duration {
		return fmt.Errorf("the video is truncated after frame %d (%s); copy it again", d.Reader.FramesRead(), d.process.complaint(""))
	}
	return io.EOF
}

// Close stops ffmpeg if it is still running. Another goroutine may be in Read.
func (d *Decoder) Close() error {
	d.stop()
	_ = d.exit() // it has been killed, or Read has reported its end
	return nil
}

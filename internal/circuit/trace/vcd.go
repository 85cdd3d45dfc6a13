package trace

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"math"

	"github.com/cvbsgen/cvbsgen/internal/circuit"
	"github.com/cvbsgen/cvbsgen/standard"
)

// WriteVCD writes the pulses as a value change dump (IEEE 1364), in picoseconds.
func (d Pulses) WriteVCD(ctx context.Context, w io.Writer) error {
	text := fmt.Appendf(nil, "$version cvbsgen $end\n$comment %s drive pulses $end\n"+
		"$timescale 1 ps $end\n$scope module drives $end\n", d.Standard.Name)
	for i, name := range DriveNames {
		text = fmt.Appendf(text, "$var wire 1 %c %s $end\n", 'a'+i, name)
	}
	text = append(text, "$upscope $end\n$enddefinitions $end\n"...)

	out, now, end := bufio.NewWriter(w), int64(-1), standard.Seconds(0)
	stamp := func(t standard.Seconds) {
		if ticks := int64(math.Round(float64(t / picosecond))); ticks > now {
			text, now = fmt.Appendf(text, "#%d\n", ticks), ticks
		}
	}
	flush := func() (err error) {
		_, err = out.Write(text)
		text = text[:0]
		return err
	}
	err := d.changes(ctx, func(p *circuit.Plan, start standard.Seconds, edges []change) error {
		for _, e := range edges {
			stamp(e.at)
			text = fmt.Appendf(text, "%.0f%c\n", e.level, 'a'+e.signal)
		}
		end = start + p.Duration()
		return flush()
	})
	if err != nil {
		return err
	}
	stamp(end)
	return cmp.Or(flush(), out.Flush())
}

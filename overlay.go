package cvbsgen

import (
	"strings"
	"time"

	"github.com/cvbsgen/cvbsgen/internal/setting"
	"github.com/cvbsgen/cvbsgen/internal/video/overlay"
)

// Overlay is what is drawn into the picture. It keeps within Pictures.Overscan.
type Overlay struct {
	// Logo is the path of a picture for the top right, which may be transparent.
	Logo string
	// Clock puts the time of day at the top left. It is the time at frame 0, such
	// as "18:30:00", or "now" for the computer's own time as each frame is made.
	Clock string
	// Font is the path of a TrueType or OpenType font, for the clock and the test card.
	Font string
}

func (r *recipe) addOverlay(c Config) error {
	o := c.Overlay
	r.overlay = overlay.Config{Logo: o.Logo, Font: o.Font, Hidden: c.Pictures.Overscan / 100}
	switch start, err := time.Parse(time.TimeOnly, o.Clock); {
	case o.Logo+o.Clock != "" && r.Standard.Raster.Narrowband():
		return setting.Invalidf("%s has too few lines for a logo or a clock.\nLeave them out", r.Standard.Name)
	case strings.EqualFold(o.Clock, "now"):
		r.overlay.Clock = func(time.Duration) time.Time { return time.Now() }
	case err == nil:
		r.overlay.Clock = start.Add
	case o.Clock != "":
		return setting.Invalidf("the clock cannot be %q.\nGive a time such as 18:30:00, or now", o.Clock)
	}
	return c.Pictures.Check()
}

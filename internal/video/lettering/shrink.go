package lettering

import (
	"math"

	"golang.org/x/image/draw"
)

// Soft shrinks lettering to the grid with edges that neither ring nor flicker.
var Soft = &draw.Kernel{Support: 1.5, At: func(t float64) float64 { return 1 + math.Cos(math.Pi*t/1.5) }}

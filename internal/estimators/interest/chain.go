package interest

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/ruinwatch/ruinwatch/internal/estimators/law"
)

// exactAtoms is how many of the claims' heaviest atoms are kept out of the interpolation, which would blur their jumps.
const exactAtoms = 200

// A chain is the surplus from one claim to the next, on one mesh. With X the surplus after a wait and Y a claim,
// ψ(u) = E[F̄(X) + ψ(X − Y); Y ≤ X] becomes (change)ψ + ruinNext = 0, and ψ is 0 at the last node.
type chain struct {
	*mesh
	wait, claim, change *mat.Dense
	factors             mat.LU
	ruinNext            []float64
	ruin                []float64
}

// chain is built on first use.
func (s *Solver) chain(level int) *chain {
	if s.chains[level] == nil {
		s.chains[level] = s.newChain(meshes[level])
	}
	return s.chains[level]
}

// waitChanges gives the change in a function over a wait, for each survival function.
func (s *Solver) waitChanges(m *mesh, waits ...*curve) []*mat.Dense {
	changes := make([]*mat.Dense, len(waits))
	for i := range changes {
		changes[i] = mat.NewDense(len(m.nodes), len(m.nodes), nil)
	}
	for i, surplus := range m.nodes {
		if income := s.Premium + s.Interest*surplus; income > 0 {
			m.change(changes, i, move{
				amounts: waits, up: true,
				distance: func(wait float64) float64 { return income * s.accrued(wait) },
				amount:   func(gain float64) float64 { return s.yearsToEarn(gain / income) },
			})
		}
	}
	return changes
}

func (s *Solver) newChain(cells int) *chain {
	n := cells + 1
	c := &chain{mesh: newMesh(s.layout, cells), claim: mat.NewDense(n, n, nil), change: mat.NewDense(n, n, nil)}
	same := func(x float64) float64 { return x }
	for i := range c.nodes {
		c.mesh.change([]*mat.Dense{c.claim}, i, move{amounts: []*curve{s.claims}, distance: same, amount: same})
	}
	c.wait = s.waitChanges(c.mesh, s.waits)[0]
	c.change.Mul(c.wait, c.claim)
	c.change.Add(c.change, c.wait)
	c.change.Add(c.change, c.claim)

	c.ruinNext = s.ruinNext(c)
	for i, chance := range c.ruinNext { // A claim that ruins was stopped at zero above; it goes no further.
		c.change.RawRowView(i)[0] -= chance
	}
	clear(c.change.RawRowView(cells))
	c.change.Set(cells, cells, -1)
	c.ruinNext[cells] = 0
	c.factors.Factorize(c.change)
	c.ruin = c.total(c.ruinNext)
	return c
}

// ruinNext is the chance of ruin at the next claim from each node.
func (s *Solver) ruinNext(c *chain) []float64 {
	atoms := slices.Clone(s.claims.atoms)
	slices.SortStableFunc(atoms, func(a, b law.Atom) int { return cmp.Compare(b.Probability, a.Probability) })
	atoms = atoms[:min(len(atoms), exactAtoms)]
	rest, ofAtoms := make([]float64, len(c.nodes)), make([]float64, len(c.nodes))
	for i, surplus := range c.nodes {
		rest[i] = s.claims.at(surplus)
		for _, atom := range atoms {
			if atom.Value > surplus {
				rest[i] -= atom.Probability
				ofAtoms[i] += atom.Probability * (1 - s.waits.at(s.yearsToEarn((atom.Value-surplus)/(s.Premium+s.Interest*surplus))))
			}
		}
	}
	chances := c.afterWait(rest)
	for i := range chances {
		chances[i] += ofAtoms[i]
	}
	return chances
}

// afterWait gives, from each node, the expected value of a function just before the next claim.
func (c *chain) afterWait(values []float64) []float64 {
	now := mat.NewVecDense(len(values), values)
	var later mat.VecDense
	later.MulVec(c.wait, now)
	later.AddVec(&later, now)
	return later.RawVector().Data
}

// total adds up, over all the claims until ruin, an amount that each is expected to bring.
func (c *chain) total(perClaim []float64) []float64 {
	sum := mat.NewVecDense(len(perClaim), slices.Repeat([]float64{math.NaN()}, len(perClaim)))
	// A poor condition number is no failure here: the rows differ in scale, and the meshes are compared afterwards.
	_ = c.factors.SolveVecTo(sum, false, mat.NewVecDense(len(perClaim), perClaim))
	sum.ScaleVec(-1, sum)
	return sum.RawVector().Data
}

// mostSingleSteps is the count of claims beyond which squaring the chain is cheaper than stepping through it.
const mostSingleSteps = 1000

// ruinBy is ruin ever less ruin after the given number of claims.
func (c *chain) ruinBy(claims int) []float64 {
	n := len(c.nodes)
	later, change := mat.NewVecDense(n, slices.Clone(c.ruin)), mat.DenseCopyOf(c.change)
	var gain mat.VecDense
	var square mat.Dense
	step := func() {
		gain.MulVec(change, later)
		later.AddVec(later, &gain)
	}
	for ; claims > mostSingleSteps; claims /= 2 {
		if claims%2 == 1 {
			step()
		}
		square.Mul(change, change) // (1 + change)² − 1
		change.Scale(2, change)
		change.Add(change, &square)
	}
	for range claims {
		step()
	}
	later.SubVec(mat.NewVecDense(n, c.ruin), later)
	return later.RawVector().Data
}

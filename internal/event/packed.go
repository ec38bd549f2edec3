package event

import (
	"encoding/binary"
	"math/big"
	"strings"

	"github.com/shopspring/decimal"
)

// blockEvents is how many events share one allocation.
const blockEvents = 4096

// What follows an event's texts, as flags beside its type.
const (
	typeMask   = 0x0f
	hasUntil   = 0x10
	longAmount = 0x20 // The coefficient is in decimal digits, as it does not fit 64 bits.
	hasDetails = 0x40
)

// Packed is a list of events of any portfolios, in the order added, at about 22 bytes each beside their texts.
// It holds no pointer for each event, so the collector need not read it, and it grows without copying.
// The zero value is an empty list. Any number of readers may share one that nobody adds to.
type Packed struct {
	blocks  []packedBlock
	filling strings.Builder // the data of the last block
	count   int
	names   []string
	numbers map[string]uint64 // of the names
	scratch []byte
}

type packedBlock struct {
	starts []uint32
	data   string
}

// Len is the number of events.
func (p *Packed) Len() int { return p.count }

// Add appends a copy of an event.
func (p *Packed) Add(e *Event) {
	if p.count%blockEvents == 0 {
		p.blocks = append(p.blocks, packedBlock{starts: make([]uint32, 0, blockEvents)})
	}
	block := &p.blocks[len(p.blocks)-1]
	block.starts = append(block.starts, uint32(p.filling.Len()))
	p.scratch = p.encode(p.scratch[:0], e)
	p.filling.Write(p.scratch)
	block.data = p.filling.String()
	if p.count++; p.count%blockEvents == 0 {
		block.data = strings.Clone(block.data) // without the builder's spare room
		p.filling.Reset()
		p.filling.Grow(len(block.data) + len(block.data)/8)
	}
}

func (p *Packed) encode(to []byte, e *Event) []byte {
	kind := byte(e.Type)
	if e.Until != 0 {
		kind |= hasUntil
	}
	if e.Details != (Details{}) {
		kind |= hasDetails
	}
	if e.Amount.NumDigits() > 18 {
		kind |= longAmount
	}
	to = binary.LittleEndian.AppendUint64(append(to, kind), uint64(e.Time))
	to = appendText(appendText(binary.AppendUvarint(to, p.number(e.Portfolio)), e.ID), e.Ref)
	if kind&hasUntil != 0 {
		to = binary.LittleEndian.AppendUint64(to, uint64(e.Until))
	}
	if kind&hasDetails != 0 {
		to = e.pack(to)
	}
	to = binary.AppendVarint(to, int64(e.Amount.Exponent()))
	if kind&longAmount != 0 {
		return appendText(to, e.Amount.Coefficient().String())
	}
	return binary.AppendVarint(to, e.Amount.CoefficientInt64())
}

func appendText(to []byte, text string) []byte {
	return append(binary.AppendUvarint(to, uint64(len(text))), text...)
}

func (p *Packed) number(portfolio string) uint64 {
	number, known := p.numbers[portfolio]
	if !known {
		if p.numbers == nil {
			p.numbers = map[string]uint64{}
		}
		number, portfolio = uint64(len(p.names)), strings.Clone(portfolio)
		p.names, p.numbers[portfolio] = append(p.names, portfolio), number
	}
	return number
}

// At gives the event at an index from 0 to Len()-1.
func (p *Packed) At(i int) Event {
	e, kind, rest := p.decode(i)
	if !e.Type.HasAmount() {
		return e
	}
	exponent := int32(rest.signed())
	if kind&longAmount == 0 {
		e.Amount = decimal.New(rest.signed(), exponent)
		return e
	}
	coefficient, _ := new(big.Int).SetString(rest.text(), 10)
	e.Amount = decimal.NewFromBigInt(coefficient, exponent)
	return e
}

// WithoutAmount is At with the amount left at zero, which spares it all allocation.
func (p *Packed) WithoutAmount(i int) Event {
	e, _, _ := p.decode(i)
	return e
}

func (p *Packed) decode(i int) (e Event, kind byte, rest unpacker) {
	block := &p.blocks[i/blockEvents]
	rest = unpacker(block.data[block.starts[i%blockEvents]:])
	kind, rest = rest[0], rest[1:]
	e.Type, e.Time, e.Portfolio = Type(kind&typeMask), rest.instant(), p.names[rest.unsigned()]
	e.ID, e.Ref = rest.text(), rest.text()
	if kind&hasUntil != 0 {
		e.Until = rest.instant()
	}
	if kind&hasDetails != 0 {
		e.Details = rest.details()
	}
	return e, kind, rest
}

// unpacker is what is left to read of a block. It is a string so that ids can be parts of it.
type unpacker string

func (u *unpacker) instant() Instant {
	value := binary.LittleEndian.Uint64([]byte((*u)[:8]))
	*u = (*u)[8:]
	return Instant(value)
}

func (u *unpacker) unsigned() (value uint64) {
	for shift := 0; ; shift += 7 {
		next := (*u)[0]
		*u = (*u)[1:]
		if value |= uint64(next&0x7f) << shift; next < 0x80 {
			return value
		}
	}
}

func (u *unpacker) signed() int64 {
	zigzag := u.unsigned()
	return int64(zigzag>>1) ^ -int64(zigzag&1)
}

func (u *unpacker) text() string {
	size := u.unsigned()
	text := (*u)[:size]
	*u = (*u)[size:]
	return string(text)
}

package backtest

import "hash/maphash"

// firsts finds the first item that had a key. It is a hash table of about 8 bytes an item: it stores
// no key, and asks for one when a byte of the hash agrees. A map of ten million ids would take over 400 MB.
type firsts struct {
	keyOf func(item int32) string
	seed  maphash.Seed // It decides where items lie, and no answer.
	marks []uint8      // 0 for a free slot
	items []int32
}

// newFirsts makes room for the most items that will enter. A third of the slots stay free, which ends every search.
func newFirsts(most int, keyOf func(item int32) string) *firsts {
	slots := most + most/2 + 1
	return &firsts{keyOf: keyOf, seed: maphash.MakeSeed(), marks: make([]uint8, slots), items: make([]int32, slots)}
}

// enter gives the first item with a key, which is this one if the key is new.
func (f *firsts) enter(key string, item int32) int32 {
	slot, mark := f.slot(key)
	if f.marks[slot] == 0 {
		f.marks[slot], f.items[slot] = mark, item
	}
	return f.items[slot]
}

func (f *firsts) find(key string) (item int32, found bool) {
	slot, _ := f.slot(key)
	return f.items[slot], f.marks[slot] != 0
}

// slot is where a key is, or else where it belongs.
func (f *firsts) slot(key string) (slot int, mark uint8) {
	hash := maphash.String(f.seed, key)
	slot, mark = int((hash>>8)%uint64(len(f.marks))), max(uint8(hash), 1)
	for f.marks[slot] != 0 && (f.marks[slot] != mark || f.keyOf(f.items[slot]) != key) {
		if slot++; slot == len(f.marks) {
			slot = 0
		}
	}
	return slot, mark
}

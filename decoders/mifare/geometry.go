// Package mifare knows what every MIFARE Classic card has in common: sectors,
// keys, access bits, value blocks and block 0. What the data means is left to
// the packages for each layout.
package mifare

import (
	"fmt"

	"farescope/decoders"
)

// BlockSize is the length of a block in bytes.
const BlockSize = 16

// Size is a card's memory in bytes.
type Size int

// The sizes of card.
const (
	Mini   Size = 320
	Size1K Size = 1024
	Size2K Size = 2048 // MIFARE Plus in security level 1
	Size4K Size = 4096
)

// MaxSectors is the number of sectors on the largest card.
const MaxSectors = 40

const (
	smallSectors, smallSectorBlocks = 32, 4
	largeSectorBlocks               = 16
	firstLargeBlock                 = smallSectors * smallSectorBlocks
)

// Blocks is the number of blocks.
func (s Size) Blocks() int { return int(s) / BlockSize }

// Sectors is the number of sectors.
func (s Size) Sectors() int { return SectorOf(s.Blocks()) }

// String gives the size as it is sold: "Mini", "1K".
func (s Size) String() string {
	switch s {
	case Mini:
		return "Mini"
	case Size1K, Size2K, Size4K:
		return fmt.Sprintf("%dK", s/Size1K)
	default:
		return fmt.Sprintf("%d bytes", int(s))
	}
}

// FirstBlock is the number of a sector's first block.
func FirstBlock(sector int) int {
	if sector < smallSectors {
		return sector * smallSectorBlocks
	}
	return firstLargeBlock + (sector-smallSectors)*largeSectorBlocks
}

// TrailerBlock is the number of a sector's last block, which holds its keys
// and access bits.
func TrailerBlock(sector int) int { return FirstBlock(sector+1) - 1 }

// SectorOf is the sector that a block belongs to.
func SectorOf(block int) int {
	if block < firstLargeBlock {
		return block / smallSectorBlocks
	}
	return smallSectors + (block-firstLargeBlock)/largeSectorBlocks
}

// IsTrailer reports whether a block is the last of its sector.
func IsTrailer(block int) bool { return block == TrailerBlock(SectorOf(block)) }

// BlockSpan is a block's place in the card's memory.
func BlockSpan(block int) decoders.Span { return decoders.ByteSpan(block*BlockSize, BlockSize) }

// BlockName names a block as the specifications do: "sector 5 block 0".
func BlockName(block int) string {
	sector := SectorOf(block)
	return fmt.Sprintf("sector %d block %d", sector, block-FirstBlock(sector))
}

"""The slot messages of chapter 6 of SSIM, which airlines and the slot coordinator exchange."""

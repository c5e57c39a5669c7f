"""Chapter 7 of IATA's Standard Schedules Information Manual: from records, to legs, to movements. See docs/ssim.md."""

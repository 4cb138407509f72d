"""Wave packets (Jeschke and Wojtan 2017), with coherent phase."""

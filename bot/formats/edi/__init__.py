"""REG1TEST logs (.edi)."""

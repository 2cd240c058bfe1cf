// SPDX-License-Identifier: Apache-2.0
pragma solidity ^0.8.20;

// To make Counter.hex again, run this in this folder:
//   npx solc@0.8.37 --bin --optimize Counter.sol && mv Counter_sol_Counter.bin Counter.hex
contract Counter {
    uint256 public number;

    event Changed(address indexed by, uint256 number);

    function setNumber(uint256 value) public {
        number = value;
        emit Changed(msg.sender, value);
    }

    function increment() external {
        setNumber(number + 1);
    }

    function decrement() external {
        require(number > 0, "the count is zero");
        setNumber(number - 1);
    }
}
